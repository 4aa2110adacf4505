//! `xcpp mwc` and `xcpp mpc`, compared with Perl MPC from Debian's `mpc-ace`.
//!
//! To compare with another MPC, set `XCPP_TEST_MPC_ROOT` to it.

mod behaviour;
mod cases;
mod compare;
mod examples;
mod generated;
mod hand_over;
mod messages;
mod module_texts;
mod recorded;
