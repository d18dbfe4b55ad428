//! Many sets as an UpSet plot (Lex and others, *UpSet: visualization of intersecting sets*): a row for each region that
//! may have elements, with a dot for each set that it is in, and a bar for its size.

use super::venn::{Region, text};

const ROW: f64 = 24.0;
const BAR: f64 = 260.0;
const LETTER: f64 = 8.0;
/// The members that a row has room for.
const MOST_MEMBERS: usize = 6;

/// Each region comes with the bits of the sets that it is in. `has_more` says that some are left out.
pub fn draw(names: &[&str], regions: &[(usize, Region)], has_more: bool) -> String {
    let top = 30.0 + LETTER * names.iter().map(|name| name.chars().count()).max().unwrap_or(0) as f64;
    let (column, line) = (|at: usize| 30.0 + ROW * at as f64, |at: usize| top + ROW * (at as f64 + 0.5));
    let (left, bottom) = (column(names.len()), line(regions.len()));
    let (width, height) = (left + BAR + 400.0, bottom + 30.0);
    let largest = regions.iter().flat_map(|entry| entry.1.sizes).flatten().max().unwrap_or(0).max(1) as f64;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"sans-serif\" font-size=\"14\">\n<rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n"
    );
    for (at, name) in names.iter().enumerate() {
        let (x, y) = (column(at) + 5.0, top - 6.0);
        svg += &text((x, y), &format!(r#"font-weight="bold" transform="rotate(-90 {x} {y})""#), name);
    }
    for (row, (mask, region)) in regions.iter().enumerate() {
        let y = line(row);
        for at in 0..names.len() {
            svg += &format!(
                r#"<circle cx="{}" cy="{y}" r="7" fill="{}"/>"#,
                column(at),
                if mask >> at & 1 == 1 { "#222" } else { "#dfe2e6" }
            );
        }
        let lengths = region.sizes.map(|size| size.map_or(BAR + 20.0, |size| BAR * size as f64 / largest));
        for (length, colour) in [(lengths[1], "#bcd6ee"), (lengths[0], "#1f6fb2")] {
            svg += &format!(
                r#"<rect x="{left}" y="{}" width="{length:.1}" height="14" fill="{colour}"/>"#,
                y - 7.0
            );
        }
        let mut members: Vec<String> = region
            .members
            .iter()
            .cloned()
            .chain(region.candidates.iter().map(|name| format!("{name}?")))
            .collect();
        if members.len() > MOST_MEMBERS {
            members.splice(MOST_MEMBERS.., ["…".to_string()]);
        }
        svg += &text(
            (left + BAR + 28.0, y + 5.0),
            r#"font-weight="bold""#,
            &region.size_in_words().unwrap_or("any".into()),
        );
        svg += &text((left + BAR + 120.0, y + 5.0), "", &members.join(", "));
    }
    let others = if has_more { "further regions are left out" } else { "all other regions are empty" };
    svg + &text(
        (20.0, bottom + 16.0),
        r##"fill="#444""##,
        &format!("dark: at least  ·  light: at most  ·  {others}"),
    ) + "</svg>\n"
}
