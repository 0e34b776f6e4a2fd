//! Which field holds heights, and in what unit, by its name.

use super::Subject;
use crate::input::field_names::{is_among, plain, spelt_from, words};
use crate::project::LengthUnit;

const HEIGHT: &str = "height heights hgt hght ht hauteur hohe hoehe hoogte altura altezza korkeus hojd hojde hoyde \
    wysokosc vyska lph высота 高さ 高度";
const UNITS: &str = "m metres meters metre meter ft feet foot cm mm dm in inch inches";
const FILLERS: &str = "of the de du del en agl aboveground total overall nominal est estimated measured approx";
/// What a height may be of, the nearest to an antenna's own first.
const OF_ANTENNAS: &str = "antenna antenne antennen ant mast";
const OF_POLES: &str = "mounting mount mtg mnt pole column col post support structure poteau mat poste palo pylvaan \
    stolp stolpe lamp lamppost light lighting street luminaire lum fixture lantern lichtpunkt feu";
const OF_BUILDINGS: &str = "building bldg bld gebaude gebaeude batiment gebouw edificio rakennuksen max maximum top \
    roof ridge avg average mean median";
const ELEVATION: &str = "elev elevation altitude alt asl amsl masl msl sea ngf nap nhn aod z";
/// Heights of something other than the top.
const OF_OTHER_PARTS: &str = "min minimum base ground arm bracket floor storey unit units uom source accuracy date";

/// How well the name says that the field holds the subject's height, from 0 for the best.
pub fn rank(name: &str, subject: Subject) -> Option<(usize, bool)> {
    let things: &[&str] = match subject {
        Subject::Pole => &[OF_ANTENNAS, OF_POLES],
        Subject::Mast => &[OF_ANTENNAS, "mounting mount mtg pole poteau"],
        Subject::Building => &[OF_BUILDINGS],
    };
    let words = spelt_from(&plain(name), &[&[HEIGHT, UNITS, FILLERS], things].concat())?;
    let place = |word: &&str| things.iter().flat_map(|list| list.split(' ')).position(|thing| thing == *word);
    let thing = words.iter().filter_map(place).min();
    let rank = match subject {
        _ if words.iter().filter(|word| is_among(word, HEIGHT)).count() != 1 => return None,
        // Two units would spell "min". In OpenStreetMap, maxheight is the clearance for vehicles.
        _ if words.iter().filter(|word| is_among(word, UNITS)).count() > 1 || name == "maxheight" => return None,
        // A lamp may hang lower than its pole is high.
        Subject::Pole => thing.or(place(&"pole"))?,
        Subject::Mast => thing?,
        // In OpenStreetMap, roof:height is that of the roof alone.
        Subject::Building if words[0] == "roof" => return None,
        Subject::Building => thing.map_or(0, |place| place + 1),
    };
    Some((rank, unit_in(name) != Some(LengthUnit::Metres)))
}

/// Whether it is some height that the planner may have meant, though `rank` does not know it.
pub fn mentions_height(name: &str) -> bool {
    let words = words(name);
    (words.iter().any(|word| is_among(word, HEIGHT)) || plain(name).contains("height"))
        && !words.iter().any(|word| is_among(word, OF_OTHER_PARTS))
        && !says_elevation(name)
}

pub fn says_elevation(name: &str) -> bool {
    let words = words(name);
    words.iter().any(|word| is_among(word, ELEVATION) || word.starts_with("elev")) && !words.contains(&"agl".into())
}

pub fn unit_in(name: &str) -> Option<LengthUnit> {
    let known = [HEIGHT, UNITS, FILLERS, OF_ANTENNAS, OF_POLES, OF_BUILDINGS, ELEVATION, OF_OTHER_PARTS];
    let words =
        spelt_from(&plain(name), &known).map_or_else(|| words(name), |w| w.into_iter().map(String::from).collect());
    // Only at the end is "in" a unit, and at the start "m" is more likely an initial.
    let is_telling = |&(place, word): &(usize, &String)| match word.as_str() {
        "in" => place + 1 == words.len() && place > 0,
        "m" => place > 0,
        _ => true,
    };
    words.iter().enumerate().rev().filter(is_telling).find_map(|(_, word)| LengthUnit::named(word))
}

/// Whether a field of this name could give the unit of each row's height.
pub fn is_of_units(name: &str) -> bool {
    const UNIT: &str = "unit units uom unite einheit measure";
    let words = spelt_from(&plain(name), &[UNIT, HEIGHT, FILLERS, OF_ANTENNAS, OF_POLES, OF_BUILDINGS]);
    words.is_some_and(|words| words.iter().any(|word| is_among(word, UNIT)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heights_are_known_by_their_names() {
        for name in
            ["Height", "POLE_HT", "POLEHGTFT", "Column Height (m)", "Masthöhe", "Lichtpunkthoehe", "hauteur_feu"]
        {
            assert!(rank(name, Subject::Pole).is_some(), "{name}");
        }
        for name in ["ELEV", "weight", "arm_height", "Ground height", "light", "Height Unit", "min_height"] {
            assert!(rank(name, Subject::Pole).is_none() && !mentions_height(name), "{name}");
        }
        assert!(rank("antenna_height", Subject::Pole) < rank("height", Subject::Pole));
        assert!(rank("height", Subject::Pole) < rank("lamp_height", Subject::Pole));
        assert!(rank("heightroof", Subject::Building).is_some() && rank("roof:height", Subject::Building).is_none());
        assert!(rank("height", Subject::Mast).is_none() && mentions_height("banner_height"));
    }

    #[test]
    fn units_are_known_by_the_names_too() {
        let unit = |name| unit_in(name).map(LengthUnit::symbol);
        let names = ["HeightFt", "HEIGHTFT", "height in feet", "h_cm", "Height [mm]", "height_in", "Height in m"];
        assert_eq!(names.map(unit), ["ft", "ft", "ft", "cm", "mm", "in", "m"].map(Some));
        assert_eq!(["height", "shaft_height", "height_min", "M_HEIGHT", "height_in_2020"].map(unit), [None; 5]);
    }
}
