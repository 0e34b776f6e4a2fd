//! Reading the answers of a survey, and the marks made on the map, from a plan's GeoPackage.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::conflicts::{Question, SurveyConflicts};
use super::decided::POSSIBLE_HEIGHTS_M;
use super::naming::Names;
use crate::base::error::{Error, Result};
use crate::input::{FormRow, read_form};
use crate::model::{Decisions, Fate, NodeId, Remarks, pair};
use crate::output::survey::{AS_WRITTEN, BUILT, Form, HEIGHT, LINKS, NOTE, PLACE, POLES, REQUIRED, SEEN_CLEAR, USABLE};

/// A pole that a crew adds is placed by a phone's GPS.
const GPS_ERROR_M: f64 = 10.0;

pub struct Survey {
    path: PathBuf,
    poles: Vec<Row>,
    links: Vec<Row>,
}

struct Row {
    layer: &'static str,
    read: FormRow,
    /// The answers that differ from those that it was written with. One that has been cleared is empty.
    news: BTreeMap<&'static str, String>,
}

impl Row {
    fn new(read: FormRow, form: &Form) -> Self {
        let mut row = Self { layer: form.layer, read, news: BTreeMap::new() };
        let written = row.text(AS_WRITTEN);
        let mut written = written.splitn(form.answers.len() + 1, ';').chain(std::iter::repeat(""));
        let answers = form.answers.iter().map(|&field| (field, row.text(field).to_lowercase()));
        let answers = answers.chain([(NOTE, row.text(NOTE))]);
        row.news = answers.filter(|(_, now)| written.next() != Some(now)).collect();
        row
    }

    fn text(&self, field: &str) -> String {
        self.read.fields.get(field).map_or(String::new(), |cell| cell.to_string().trim().into())
    }
}

impl Survey {
    /// `None` if the file has no forms, as those of the first release do not.
    pub fn read(path: &Path) -> Result<Option<Self>> {
        let [poles, links] = [POLES, LINKS].map(|form| {
            Ok(read_form(path, form.layer)?
                .map(|rows| Vec::from_iter(rows.into_iter().map(|row| Row::new(row, &form)))))
        });
        Ok(match (poles?, links?) {
            (None, None) => None,
            (poles, links) => {
                Some(Self { path: path.into(), poles: poles.unwrap_or_default(), links: links.unwrap_or_default() })
            }
        })
    }

    pub fn new_answers(&self) -> usize {
        self.poles.iter().chain(&self.links).map(|row| row.news.len()).sum()
    }

    /// Whether each of its new answers is in one of those too.
    pub fn is_among(&self, others: &[Self]) -> bool {
        let known = BTreeSet::from_iter(others.iter().flat_map(Self::news));
        self.news().all(|answer| known.contains(&answer))
    }

    fn news(&self) -> impl Iterator<Item = ([String; 3], &str, &String)> {
        let subject = |row: &Row| [row.text(PLACE), row.text("from_id"), format!("{:?}", row.read.position)];
        let rows = self.poles.iter().chain(&self.links);
        rows.flat_map(move |row| row.news.iter().map(move |(&field, answer)| (subject(row), field, answer)))
    }

    /// What was remarked before this survey was written, and is only handed on.
    pub fn old_remarks(&self, names: &Names) -> Remarks {
        let mut remarks = Remarks::default();
        let old =
            |row: &Row, field| Some(row.text(field)).filter(|text| !text.is_empty() && !row.news.contains_key(field));
        for row in self.poles.iter().filter(|row| old(row, NOTE).or(old(row, USABLE)).is_some()) {
            for node in names.poles(&row.text(PLACE)).unwrap_or_default() {
                remarks.usable.extend(old(row, USABLE).filter(|text| yes_or_no(text) == Some(true)).map(|_| node));
                remarks.on_poles.extend(old(row, NOTE).map(|note| (node, note)));
            }
        }
        for (row, note) in self.links.iter().filter_map(|row| Some((row, old(row, NOTE)?))) {
            let links = names.links(&row.text(PLACE)).unwrap_or_default();
            remarks.on_links.extend(links.into_iter().map(|(a, b)| (pair(a, b), note.clone())));
        }
        remarks
    }

    /// Puts the new answers in place of what was decided before. Returns how many are about poles that the job lacks.
    pub fn take(
        &self,
        decisions: &mut Decisions,
        remarks: &mut Remarks,
        conflicts: &mut SurveyConflicts,
        names: &Names,
    ) -> Result<usize> {
        let mut orphans = 0;
        for row in self.poles.iter().filter(|row| !row.news.is_empty()) {
            let nodes = match names.poles(&row.text(PLACE)).filter(|_| !row.text(PLACE).is_empty()) {
                Some(nodes) => nodes,
                None => vec![*names.near(row.read.position, GPS_ERROR_M).first().ok_or_else(|| {
                    let remedy = "move it onto its pole, or delete it. A new pole goes in the layer of sites.";
                    self.error(row, &format!("there is no site within {GPS_ERROR_M} m of it"), remedy)
                })?],
            };
            orphans += if nodes.is_empty() { row.news.len() } else { 0 };
            for node in nodes {
                self.take_pole(row, node, decisions, names)?;
                for field in [USABLE, REQUIRED, BUILT] {
                    // That a pole need not have a router says nothing of whether it can.
                    let is_usable = self.new_answer(row, field)?.flatten().filter(|&is_so| is_so || field == USABLE);
                    self.agree(row, conflicts, Question::Usable(node), is_usable)?;
                }
                self.agree(
                    row,
                    conflicts,
                    Question::Height(node),
                    row.news.get(HEIGHT).and(decisions.heights_m.get(&node)),
                )?;
                match self.new_answer(row, USABLE)? {
                    Some(Some(true)) => _ = remarks.usable.insert(node),
                    Some(_) => _ = remarks.usable.remove(&node),
                    None => {}
                }
                row.news.get(NOTE).inspect(|note| conflicts.note(&mut remarks.on_poles, node, (node, node), note));
            }
        }
        for row in self.links.iter().filter(|row| !row.news.is_empty()) {
            let by_ids = || names.links(&format!("{}:{}", row.text("from_id"), row.text("to_id")));
            let links = names.links(&row.text(PLACE)).or_else(by_ids).ok_or_else(|| {
                self.error(
                    row,
                    "it is no link between two routers or sites",
                    "give their ids in from_id and to_id, or delete it.",
                )
            })?;
            orphans += if links.is_empty() { row.news.len() } else { 0 };
            for ends in links.into_iter().map(|(a, b)| pair(a, b)) {
                match self.new_answer(row, SEEN_CLEAR)? {
                    Some(Some(is_clear)) => _ = decisions.links.insert(ends, is_clear),
                    Some(None) => _ = decisions.links.remove(&ends),
                    None => {}
                }
                self.agree(row, conflicts, Question::Clear(ends), self.new_answer(row, SEEN_CLEAR)?.flatten())?;
                row.news.get(NOTE).inspect(|note| conflicts.note(&mut remarks.on_links, ends, ends, note));
            }
        }
        Ok(orphans)
    }

    fn agree(
        &self,
        row: &Row,
        conflicts: &mut SurveyConflicts,
        question: Question,
        answer: Option<impl ToString>,
    ) -> Result<()> {
        match answer.and_then(|answer| conflicts.contradicted(question, answer.to_string(), &self.path)) {
            Some(other) => {
                let cause = format!("{} has another answer to {question}", other.display());
                Err(self.error(row, &cause, "ask the crews which holds, and correct the other."))
            }
            None => Ok(()),
        }
    }

    fn take_pole(&self, row: &Row, node: NodeId, decisions: &mut Decisions, names: &Names) -> Result<()> {
        let built = Fate::Built(names.built_as_planned(node));
        let questions = [(REQUIRED, true, Fate::Required), (BUILT, true, built), (USABLE, false, Fate::Rejected)];
        let mut chosen = None;
        for (field, deciding_answer, fate) in questions {
            let is_its_fate = decisions
                .fates
                .get(&node)
                .is_some_and(|old| std::mem::discriminant(old) == std::mem::discriminant(&fate));
            match self.new_answer(row, field)? {
                Some(answer) if answer == Some(deciding_answer) => {
                    chosen = Some(fate);
                    if fate != Fate::Rejected && yes_or_no(&row.text(USABLE)) == Some(false) {
                        return Err(self.error(
                            row,
                            "it is not usable, and yet required or built",
                            "clear one of the two.",
                        ));
                    }
                }
                Some(_) if is_its_fate => _ = decisions.fates.remove(&node),
                _ => {}
            }
        }
        // What is built stays, and need not be required too.
        decisions.fates.extend(
            chosen.filter(|&fate| fate != Fate::Required || !decisions.is_built(node)).map(|fate| (node, fate)),
        );
        match row.news.get(HEIGHT).map(|text| (text, text.replace(',', ".").parse())) {
            Some((text, _)) if text.is_empty() => _ = decisions.heights_m.remove(&node),
            Some((_, Ok(height_m))) if POSSIBLE_HEIGHTS_M.contains(&height_m) => {
                _ = decisions.heights_m.insert(node, height_m)
            }
            Some((text, _)) => {
                return Err(self.error(
                    row,
                    &format!("\"{text}\" is no height of an antenna"),
                    "give it in metres above the ground.",
                ));
            }
            None => {}
        }

        Ok(())
    }

    /// `None` if it is as written, and `Some(None)` if it has been cleared.
    fn new_answer(&self, row: &Row, field: &str) -> Result<Option<Option<bool>>> {
        match row.news.get(field) {
            Some(text) if !text.is_empty() && yes_or_no(text).is_none() => Err(self.error(
                row,
                &format!("\"{text}\" is no answer to {field}"),
                "choose yes or no, or leave it empty.",
            )),
            text => Ok(text.map(|text| yes_or_no(text))),
        }
    }

    fn error(&self, row: &Row, cause: &str, remedy: &str) -> Error {
        let ids = Vec::from_iter(
            ["router_id", "from_id", "to_id"].map(|field| row.text(field)).into_iter().filter(|id| !id.is_empty()),
        );
        let known_as = if ids.is_empty() { String::new() } else { format!(" ({})", ids.join(" to ")) };
        Error::in_file(&self.path, format!("{}, row {}{known_as}: {cause}", row.layer, row.read.number), remedy)
    }
}

fn yes_or_no(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" => Some(true),
        "no" | "n" | "false" | "0" => Some(false),
        _ => None,
    }
}
