//! JSON objects with their members in order and their values as written, so that no digit of an id is lost.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

#[derive(Default)]
pub struct Members<'a>(pub Vec<(String, &'a RawValue)>);

impl<'a> Members<'a> {
    /// `None` if it is no object.
    pub fn of(raw: &'a RawValue) -> Option<Self> {
        raw.get().starts_with('{').then(|| serde_json::from_str(raw.get()).ok())?
    }

    pub fn raw(&self, name: &str) -> Option<&'a RawValue> {
        self.0.iter().find(|(own, _)| own == name).map(|(_, raw)| *raw)
    }

    /// Null if there is no such member.
    pub fn value(&self, name: &str) -> Value {
        self.raw(name).and_then(|raw| serde_json::from_str(raw.get()).ok()).unwrap_or_default()
    }

    pub fn object(&self, name: &str) -> Option<Self> {
        Self::of(self.raw(name)?)
    }
}

/// `None` if it is no array.
pub fn items(raw: &RawValue) -> Option<Vec<&RawValue>> {
    raw.get().starts_with('[').then(|| serde_json::from_str(raw.get()).ok())?
}

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

/// Python writes NaN and Infinity, and GeoJSON sequences a separator, all of which JSON forbids.
pub fn mended(text: &str) -> String {
    let (mut mended, mut rest) = (String::with_capacity(text.len()), text);
    while !rest.is_empty() {
        let (code, quoted) = rest.split_at(rest.find('"').unwrap_or(rest.len()));
        let words = ["-Infinity", "Infinity", "NaN"];
        match code.contains(['N', 'I', '\u{1E}']) {
            true => mended += &words.iter().fold(code.replace('\u{1E}', " "), |code, word| code.replace(word, "null")),
            false => mended += code,
        }
        let mut is_escaped = false;
        let closes = |byte: u8| {
            let closes = byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            closes
        };
        let end = quoted.bytes().skip(1).position(closes).map_or(quoted.len(), |place| place + 2);
        mended += &quoted[..end];
        rest = &quoted[end..];
    }
    mended
}
