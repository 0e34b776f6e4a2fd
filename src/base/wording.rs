//! Small pieces of the sentences that planners read.

/// `1 router`, `1,204 routers`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as f64), if count == 1 { "" } else { "s" })
}

/// A number with thousands separators and at most two decimals.
pub fn grouped(number: f64) -> String {
    let text = format!("{:.2}", number.abs());
    let (whole, decimals) = text.split_once('.').unwrap_or((&text, ""));
    let mut out = String::from(if number < 0.0 { "-" } else { "" });
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index) % 3 == 0 {
            out.push(',');
        }
        out.push(digit);
    }
    match decimals.trim_end_matches('0') {
        "" => out,
        decimals => format!("{out}.{decimals}"),
    }
}

/// `$1,200`, `1,200.50 EUR`.
pub fn money(amount: f64, currency: Option<&str>) -> String {
    let number = grouped(amount);
    let cents = if number.split_once('.').is_some_and(|(_, cents)| cents.len() == 1) { "0" } else { "" };
    match currency {
        Some(sign) if sign.ends_with(['$', '£', '€', '¥', '₹']) => format!("{sign}{number}{cents}"),
        Some(name) => format!("{number}{cents} {name}"),
        None => number,
    }
}

/// To a tenth, and down, so that 100 means all.
pub fn percent_down(share: f64) -> f64 {
    (1000.0 * share + 1e-6).floor() / 10.0
}

pub fn rounded(number: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    // Adding zero turns -0 into 0.
    (number * scale).round() / scale + 0.0
}

/// A quoted list, cut short where it is long.
pub fn listed<S: AsRef<str>>(names: &[S]) -> String {
    const SHOWN: usize = 20;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| format!("\"{}\"", name.as_ref())).collect();
    match names.len() {
        0 => "none".into(),
        count if count > SHOWN => format!("{} and {} more", shown.join(", "), count - SHOWN),
        _ => shown.join(", "),
    }
}

/// The remedy for a mistyped name: its near matches, or else all the choices.
pub fn near_matches<S: AsRef<str>>(typed: &str, choices: &[S]) -> String {
    let typed = typed.to_lowercase();
    let mut scored: Vec<_> = choices
        .iter()
        .map(|choice| (strsim::jaro_winkler(&typed, &choice.as_ref().to_lowercase()), choice.as_ref()))
        .filter(|(likeness, _)| *likeness > 0.8)
        .collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let near: Vec<_> = scored.iter().take(3).map(|(_, name)| format!("\"{name}\"")).collect();
    if near.is_empty() {
        format!("choose from: {}.", listed(choices))
    } else {
        format!("did you mean {}?", near.join(" or "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped() {
        assert_eq!(grouped(1234567.5), "1,234,567.5");
        assert_eq!(counted(1, "link"), "1 link");
        assert_eq!(counted(1000, "link"), "1,000 links");
    }

    #[test]
    fn near_matches_fall_back_on_all_choices() {
        assert_eq!(near_matches("ownr", &["PoleID", "Owner"]), "did you mean \"Owner\"?");
        assert_eq!(near_matches("zzz", &["a", "b"]), "choose from: \"a\", \"b\".");
    }
}
