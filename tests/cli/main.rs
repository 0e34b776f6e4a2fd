//! End-to-end tests of the binary, in one executable so that they link once.

mod checking;
mod common;
mod planning;
mod searching;
