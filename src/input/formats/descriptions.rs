//! The fields that a KML file keeps inside its descriptions, as a table or as lines of `name: value`.

use std::collections::BTreeMap;

use crate::input::sheet::Sheet;

const LONGEST_NAME: usize = 40;

pub fn add_fields(sheet: &mut Sheet) {
    let Some(field) = sheet.find_field("description") else { return };
    let found = Vec::from_iter(sheet.records.iter().map(|record| pairs(&record.values[field].to_string())));
    // By name: when it was first met, and how often.
    let mut counts = BTreeMap::<&str, (usize, usize)>::new();
    for (place, (name, _)) in found.iter().flatten().enumerate() {
        counts.entry(name).or_insert((place, 0)).1 += 1;
    }
    // A colon in one feature's remark makes no field.
    let described = found.iter().filter(|pairs| !pairs.is_empty()).count();
    let mut names = Vec::from_iter(counts.into_iter().filter(|(_, (_, count))| 10 * count >= described));
    names.sort_by_key(|(_, (place, _))| *place);
    let names = names.into_iter().map(|(name, _)| name.to_owned()).collect();
    sheet.add_fields(names, found);
}

fn pairs(html: &str) -> Vec<(String, String)> {
    let (mut pairs, text, lower) = (Vec::new(), plain_lines(html), html.to_lowercase());
    let rows = Vec::from_iter(
        text.lines().map(|line| Vec::from_iter(line.split('\t').skip(1))).filter(|cells| cells.len() > 1),
    );
    let lines = match &rows[..] {
        // A row of headings above one row of values.
        [names, values]
            if names.len() == values.len()
                && (names.len() > 2
                    || lower.split("<td").next().is_some_and(|head| head.matches("</th>").count() == 2)) =>
        {
            names.iter().zip(values).map(|(name, value)| format!("\t{name}\t{value}\n")).collect()
        }
        _ => text.clone(),
    };
    for line in lines.lines() {
        let cells = Vec::from_iter(line.split('\t').skip(1));
        let pair = match cells[..] {
            [name, value] => Some((name, value)),
            [] => line.split_once([':', '=']).filter(|(_, value)| !value.starts_with("//")),
            _ => None,
        };
        let pair = pair.map(|(name, value)| (name.trim().trim_end_matches(':').to_owned(), value.trim().to_owned()));
        pairs.extend(pair.filter(|(name, _)| name.len() <= LONGEST_NAME && name.starts_with(char::is_alphabetic)));
    }
    pairs.iter_mut().filter(|(_, value)| value.eq_ignore_ascii_case("<null>")).for_each(|(_, value)| value.clear());
    pairs
}

/// Without markup: a line for each row, paragraph or item, and a tab before each cell.
fn plain_lines(html: &str) -> String {
    let (mut text, mut is_hidden, has_table) = (String::new(), false, html.to_lowercase().contains("<tr"));
    for (index, piece) in html.split('<').enumerate() {
        let (tag, words) = piece.split_once('>').filter(|_| index > 0).unwrap_or(("", piece));
        match tag.split([' ', '\n']).next().unwrap_or_default().trim_matches('/').to_lowercase().as_str() {
            "script" | "style" => is_hidden = !tag.starts_with('/'),
            "td" | "th" if !tag.starts_with('/') => text.push('\t'),
            "tr" | "table" => text.push('\n'),
            "br" | "p" | "li" | "div" => text.push(if has_table { ' ' } else { '\n' }),
            "" if index > 0 => text.push('<'),
            _ => {}
        }
        if !is_hidden {
            text += &words.replace(|c| c == '\t' || has_table && "\r\n".contains(c), " ");
        }
    }
    let entities = [
        ("&nbsp;", " "),
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&#39;", "'"),
        ("&apos;", "'"),
        ("&amp;", "&"),
    ];
    entities.iter().fold(text, |text, (entity, character)| text.replace(entity, character))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_found_in_tables_lists_and_lines() {
        for html in [
            "<table><tr><td>P1</td></tr><tr><td><table>\n<tr bgcolor=x>\n<TH>Id</TH>\n<td>A&amp;B</td></tr><tr><td>Height</td><td>9</td></tr></table><script>a = 1</script>",
            "<ul><li><strong><span>Id</span>:</strong> <span>A&amp;B</span></li><li><b>Height:</b> 9</li></ul>",
            "Id = A&B<br/>Height: 9\nSee https://example.org",
        ] {
            assert_eq!(pairs(html), [("Id".into(), "A&B".into()), ("Height".into(), "9".into())], "{html}");
        }
    }
}
