//! End-to-end tests of the binary, in one executable so that they link once.

mod checking;
mod common;
mod council;
mod decisions;
mod equipment;
mod examples;
mod faults;
mod formats;
mod height_models;
mod heights;
mod inspecting;
mod manual;
mod messy_values;
mod obstacles;
mod one_pole;
mod planning;
mod planning_again;
mod portals;
mod positions;
mod properties;
mod protection;
mod questions;
mod radios;
mod searching;
mod short_of_capacity;
mod tables;
