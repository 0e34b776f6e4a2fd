//! Bytes to text, for every file that meshplan reads.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// An encoding by any of the names that planners and `.cpg` files give it, such as `ANSI 1252` or `88591`.
pub fn encoding_named(name: &str) -> Option<&'static Encoding> {
    let name = name.trim_matches(|c: char| !c.is_ascii_alphanumeric()).to_lowercase();
    let digits: String = name.chars().filter(char::is_ascii_digit).collect();
    let by_number = match digits.as_str() {
        "65001" => "utf-8".into(),
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        "866" => "ibm866".into(),
        _ => digits.strip_prefix("8859").map_or(format!("windows-{digits}"), |part| format!("iso-8859-{part}")),
    };
    let labels = [name.replace([' ', '_'], "-"), name.replace([' ', '_', '-'], ""), by_number];
    labels
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .or((name == "ansi").then_some(WINDOWS_1252))
}

/// The likeliest legacy encoding. Detectors are unsure of a few accents, so plausible Western text is taken as such.
pub fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let is_western = |c: char| c.is_ascii() || ('À'..='ÿ').contains(&c) || "\u{A0}°€£–—‘’“”…«»²ºª·©®".contains(c);
    let is_other_script = bytes.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    if !is_other_script && WINDOWS_1252.decode_without_bom_handling(bytes).0.chars().all(is_western) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

/// The text, and the encoding if it had to be guessed. A byte-order mark wins over `named`.
pub fn decode(bytes: Vec<u8>, named: Option<&'static Encoding>) -> (String, Option<&'static Encoding>) {
    let with =
        |encoding: &'static Encoding, bytes: &[u8]| encoding.decode(bytes).0.trim_start_matches('\u{FEFF}').to_owned();
    let wide = |read: fn([u8; 4]) -> u32| {
        let units = bytes[4..].as_chunks().0.iter();
        (units.map(|&unit| char::from_u32(read(unit)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect(), None)
    };
    let marked = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] => return wide(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => return wide(u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, ..] => Some(UTF_16BE),
        _ => named.filter(|&named| named != UTF_8),
    };
    if let Some(encoding) = marked {
        return (with(encoding, &bytes), None);
    }
    match String::from_utf8(bytes) {
        Ok(text) if text.starts_with('\u{FEFF}') => (text.trim_start_matches('\u{FEFF}').into(), None),
        Ok(text) => (text, None),
        Err(fault) => {
            let bytes = fault.as_bytes();
            let good: usize =
                bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
            let bad = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
            if good >= bad {
                // UTF-8 with rows pasted in from a legacy file.
                let mended: String = bytes
                    .utf8_chunks()
                    .map(|chunk| chunk.valid().to_owned() + &with(WINDOWS_1252, chunk.invalid()))
                    .collect();
                return (mended.trim_start_matches('\u{FEFF}').into(), Some(WINDOWS_1252));
            }
            let guess = guess_encoding(bytes);
            (with(guess, bytes), Some(guess))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_page_spellings_are_understood() {
        for name in ["ANSI 1252", "1252", "cp1252", "Windows-1252", "ISO 88591", "8859_1", "latin-1", "ANSI"] {
            assert_eq!(encoding_named(name), Some(WINDOWS_1252), "{name}");
        }
        for name in ["UTF-8\r\n", "utf8", "65001"] {
            assert_eq!(encoding_named(name), Some(UTF_8), "{name}");
        }
        assert_eq!(encoding_named("klingon"), None);
    }

    #[test]
    fn legacy_text_is_recognised() {
        for (text, encoding) in [("Töölö", WINDOWS_1252), ("улица Ленина, фонарь у входа", encoding_rs::WINDOWS_1251)]
        {
            assert_eq!(decode(encoding.encode(text).0.into(), None), (text.into(), Some(encoding)));
        }
        assert_eq!(decode(b"T\xC3\xB6\xC3\xB6l\xF6".to_vec(), None).0, "Töölö");
    }
}
