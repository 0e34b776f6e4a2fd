//! The templates in `styles/`, compiled into the binary. Every value put into one is escaped.

use std::fmt::Write;
use std::sync::LazyLock;

use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value};

use crate::base::error::{Error, Result};
use crate::base::wording::{grouped, money};

macro_rules! templates {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../../styles/", $name)))),*]
    };
}

static TEMPLATES: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let sources = templates![
        "symbols.xml",
        "layer.qml",
        "layer.xml",
        "routers.xml",
        "links.xml",
        "backups.xml",
        "demand.xml",
        "coverage.xml",
        "advice.xml",
        "compare.html",
        "districts.svg",
        "signal.xml",
        "signal.qml",
        "profile.svg",
        "atlas.xml",
        "unseen.xml",
        "districts.xml",
        "form.xml",
        "survey_poles.xml",
        "survey_links.xml",
        "changes.xml",
        "sites.xml",
        "buildings.xml",
        "chart.svg",
        "project.qgs",
        "plan.kml",
        "routers.gpx",
        "report.html",
        "report.css",
        "map.svg"
    ];
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_formatter(|out, _, value| match value {
        _ if value.is_none() => Ok(()),
        _ if value.is_number() => Ok(write!(out, "{}", value.to_string().trim_end_matches(".0"))?),
        _ if value.is_safe() => Ok(write!(out, "{value}")?),
        _ => Ok(out.write_str(&escaped(&value.to_string()))?),
    });
    environment.add_filter("grouped", |number: Option<f64>| number.map(grouped));
    environment.add_filter("money", |amount: Option<f64>, currency: Option<&str>| {
        amount.map(|amount| money(amount, currency))
    });
    environment.add_filter("degrees", |degrees: f64| format!("{degrees:.8}"));
    // For HTML that stands inside XML, and so is unescaped twice.
    environment.add_filter("as_html", |value: Value| escaped(&value.to_string()));
    for (name, source) in sources {
        environment.add_template(name, source).expect("the built-in templates are well formed");
    }
    environment
});

/// For XML and HTML alike. XML cannot hold most control characters, even escaped.
fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' | '\'' | '\n' | '\r' | '\t' => drop(write!(out, "&#{};", u32::from(character))),
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => out.push(char::REPLACEMENT_CHARACTER),
            _ => out.push(character),
        }
    }
    out
}

pub fn render(name: &str, context: Value) -> Result<String> {
    TEMPLATES
        .get_template(name)
        .and_then(|template| template.render(context))
        .map_err(|cause| Error::internal(format!("{cause:#}")))
}
