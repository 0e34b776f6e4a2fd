//! The settings that take one of a few words. Saved QGIS models hold a choice by its place, so new ones go last.

use super::Kind;
use super::setting::Value;
use crate::model::Algorithm;

macro_rules! choices {
    ($type:ident { $($word:literal => $variant:ident),* }) => {
        impl $type {
            pub(super) const KIND: Kind = Kind::Choice(&[$($word),*]);
        }

        impl Value for $type {
            fn parse(text: &str) -> Option<Self> {
                match text {
                    $($word => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
    (enum $type:ident { $($word:literal => $variant:ident),* }) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $type {
            $($variant),*
        }

        choices!($type { $($word => $variant),* });
    };
}

choices!(Algorithm { "ilsearch" => IlSearch, "improve" => Improve, "exact" => Exact });
choices!(enum ExactStart { "improved" => Improved, "nothing" => Nothing });
choices!(enum LengthUnit {
    "m" => Metres, "ft" => Feet, "cm" => Centimetres, "mm" => Millimetres, "dm" => Decimetres, "in" => Inches
});
choices!(enum HeightOrigin { "ground" => Ground, "sea" => Sea });
choices!(enum Mount { "pole" => Pole, "roof" => Roof });
choices!(enum Rooftops { "highest" => Highest, "corners" => Corners });
choices!(enum DecimalMark { "point" => Point, "comma" => Comma });

choices!(enum DateOrder { "day-first" => DayFirst, "month-first" => MonthFirst });
