//! What a setting is called, what it takes and what it is for.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    /// Vector files, each with optional `|key=value` options of its own.
    Sources,
    Path,
    /// Any number of files or folders.
    Paths,
    /// A built-in profile's name, or a path.
    Profile,
    Text,
    /// Text that may be given several times.
    Texts,
    /// True or false; as a flag, it needs no value.
    Flag,
    Choice(&'static [&'static str]),
    /// Any number of them.
    Choices(&'static [&'static str]),
    Number {
        least: f64,
        most: f64,
    },
    Whole {
        least: u64,
        most: u64,
    },
}

impl Kind {
    pub fn repeats(self) -> bool {
        matches!(self, Self::Sources | Self::Paths | Self::Texts | Self::Choices(_))
    }

    pub fn placeholder(self) -> &'static str {
        match self {
            Self::Sources => "FILE",
            Self::Path | Self::Paths => "PATH",
            Self::Profile => "NAME|FILE",
            Self::Text | Self::Texts => "TEXT",
            Self::Flag => "true|false",
            Self::Choice(_) | Self::Choices(_) => "NAME",
            Self::Number { .. } => "X",
            Self::Whole { .. } => "N",
        }
    }
}

pub(super) const READING_GROUP: &str = "Reading layers";

#[derive(Debug, Clone)]
pub struct Spec {
    pub name: String,
    /// What a dialog calls it.
    pub label: String,
    pub kind: Kind,
    pub default: Option<&'static str>,
    pub group: &'static str,
    pub help: &'static str,
    /// What a job must have for the setting to take effect; `None` if it always does.
    pub needs: Option<&'static str>,
}

impl Spec {
    pub fn is_reading_option(&self) -> bool {
        self.group == READING_GROUP
    }
}
