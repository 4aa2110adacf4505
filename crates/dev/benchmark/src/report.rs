//! Prints the results as a Markdown table.

use crate::measure::Sample;

pub fn header() {
    println!("| Work | xcpp | Compared with | | Ratio |\n| --- | --- | --- | --- | --- |");
}

fn shown(sample: Sample) -> String {
    let Sample { seconds, megabytes } = sample;
    match seconds {
        ..0.01 => format!("{:.2} ms, {megabytes:.0} MB", seconds * 1000.0),
        ..1.0 => format!("{:.0} ms, {megabytes:.0} MB", seconds * 1000.0),
        _ => format!("{seconds:.1} s, {megabytes:.0} MB"),
    }
}

pub fn against(work: &str, xcpp: Sample, peer: &str, other: Sample) {
    let ratio = other.seconds / xcpp.seconds;
    println!(
        "| {work} | {} | {peer} | {} | {ratio:.2} times as fast |",
        shown(xcpp),
        shown(other)
    );
}

pub fn growth(work: &str, large: Sample, small: Sample) {
    let (time, memory) = (
        large.seconds / small.seconds,
        large.megabytes / small.megabytes,
    );
    let (large, small) = (shown(large), shown(small));
    println!(
        "| {work} | {large} | a tenth of the size | {small} | {time:.1} times the time, {memory:.1} the memory |"
    );
}
