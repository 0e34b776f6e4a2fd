//! The words in a field's name, however they are joined and spelt.

/// `gpsLon (deg)` gives gps, lon and deg. Latin letters lose their accents.
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (previous, character) in std::iter::once(' ').chain(name.chars()).zip(name.chars()) {
        if previous.is_lowercase() && character.is_uppercase() || previous.is_alphabetic() && character.is_numeric() {
            spaced.push(' ');
        }
        spaced.push(if character.is_alphanumeric() { character } else { ' ' });
    }
    spaced.to_lowercase().split_whitespace().map(|word| word.chars().map(without_accent).collect()).collect()
}

/// The words run together.
pub fn plain(name: &str) -> String {
    words(name).concat()
}

/// `list` is words with a space between each.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// Cuts a plain name wholly into words of the lists, as `POLEHTFT` needs.
pub fn spelt_from<'a>(name: &str, lists: &[&'a str]) -> Option<Vec<&'a str>> {
    // The fewest words that spell the name up to each byte.
    let mut spellings: Vec<Option<Vec<&str>>> = vec![None; name.len() + 1];
    spellings[0] = Some(Vec::new());
    for (start, _) in name.char_indices() {
        let Some(so_far) = spellings[start].clone() else { continue };
        for word in lists.iter().flat_map(|list| list.split(' ')).filter(|word| name[start..].starts_with(word)) {
            let longer = &mut spellings[start + word.len()];
            if longer.as_ref().is_none_or(|known| known.len() > so_far.len() + 1) {
                *longer = Some([&so_far[..], &[word]].concat());
            }
        }
    }
    spellings.pop()?
}

fn without_accent(letter: char) -> char {
    const LETTERS: [(&str, char); 11] = [
        ("àáâãäåą", 'a'),
        ("çćč", 'c'),
        ("èéêëęě", 'e'),
        ("ìíîï", 'i'),
        ("ł", 'l'),
        ("ñń", 'n'),
        ("òóôõöø", 'o'),
        ("śš", 's'),
        ("ùúûü", 'u'),
        ("ý", 'y'),
        ("źżž", 'z'),
    ];
    LETTERS.iter().find(|(accented, _)| accented.contains(letter)).map_or(letter, |&(_, plain)| plain)
}
