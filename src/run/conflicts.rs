//! What the surveys of one run have said so far. They were made side by side, so none is a later word than another.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use crate::model::{NodeId, Pair};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Question {
    Usable(NodeId),
    Height(NodeId),
    Clear(Pair),
}

impl Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Usable(_) => "whether the pole can be used",
            Self::Height(_) => "the antenna's height",
            Self::Clear(_) => "whether the link is clear",
        })
    }
}

#[derive(Default)]
pub struct SurveyConflicts {
    answers: BTreeMap<Question, (String, PathBuf)>,
    /// The links with a new note, and the poles, each paired with itself.
    noted: BTreeSet<Pair>,
}

impl SurveyConflicts {
    /// The file that says otherwise, if one does.
    pub fn contradicted(&mut self, question: Question, answer: String, file: &Path) -> Option<&Path> {
        let (first, source) = self.answers.entry(question).or_insert_with(|| (answer.clone(), file.into()));
        (*first != answer).then_some(source)
    }

    /// A new note takes the place of an old one, and joins another new one.
    pub fn note<K: Ord>(&mut self, notes: &mut BTreeMap<K, String>, key: K, subject: Pair, note: &str) {
        let others = notes.remove(&key).filter(|_| self.noted.contains(&subject)).unwrap_or_default();
        self.noted.insert(subject);
        let all = match others {
            _ if others.contains(note) => others,
            _ if others.is_empty() => note.into(),
            _ => format!("{others} / {note}"),
        };
        notes.extend((!all.is_empty()).then_some((key, all)));
    }
}
