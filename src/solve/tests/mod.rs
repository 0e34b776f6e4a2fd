//! Whole plans, against brute force, the checker and known figures.

mod equipment;
mod failures;
mod optimality;
mod quality;
