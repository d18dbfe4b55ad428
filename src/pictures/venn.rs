//! A Venn diagram of one to four sets, as SVG.

pub const MOST_SETS: usize = 4;

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 560.0;
const LINE: f64 = 17.0;
const COLOURS: [&str; MOST_SETS] = ["#1f6fb2", "#c4451c", "#2e8540", "#7d3fa8"];

pub struct Region {
    /// Its least and greatest size; `None` for no bound.
    pub sizes: [Option<usize>; 2],

    /// The named elements that must be here, and those that may be here or elsewhere.
    pub members: Vec<String>,
    pub candidates: Vec<String>,
}

impl Region {
    pub fn is_empty(&self) -> bool {
        self.sizes[1] == Some(0)
    }

    /// What is known of its size, if anything is.
    pub fn size_in_words(&self) -> Option<String> {
        Some(match self.sizes {
            [Some(0), None] => return None,
            [None, _] => "∞".into(),
            [Some(least), None] => format!("≥ {least}"),
            [Some(least), Some(greatest)] if least == greatest => least.to_string(),
            [Some(least), Some(greatest)] => format!("{least}–{greatest}"),
        })
    }
}

pub type Point = (f64, f64);

struct Ellipse {
    centre: Point,
    radii: Point,
    degrees: f64,
    label: Point,
}

impl Ellipse {
    /// Roughly how far inside the outline a point is; negative outside.
    fn depth(&self, (x, y): Point) -> f64 {
        let ((sin, cos), dx, dy) =
            (self.degrees.to_radians().sin_cos(), x - self.centre.0, y - self.centre.1);
        let (along, across) = ((dx * cos + dy * sin) / self.radii.0, (dy * cos - dx * sin) / self.radii.1);
        let scaled = along.hypot(across).max(1e-9);
        (1.0 - scaled) * scaled / (along / self.radii.0).hypot(across / self.radii.1).max(1e-9)
    }

    fn element(&self, attributes: &str) -> String {
        let Ellipse { centre: (x, y), radii: (rx, ry), degrees, .. } = self;
        format!(
            r#"<ellipse cx="{x}" cy="{y}" rx="{rx}" ry="{ry}" transform="rotate({degrees} {x} {y})" {attributes}/>"#
        )
    }
}

fn layout(sets: usize) -> Vec<Ellipse> {
    let circle = |centre, radius, label| Ellipse { centre, radii: (radius, radius), degrees: 0.0, label };
    let oval = |centre, degrees, label| Ellipse { centre, radii: (250.0, 140.0), degrees, label };
    match sets {
        1 => vec![circle((360.0, 290.0), 200.0, (360.0, 72.0))],
        2 => vec![circle((265.0, 290.0), 185.0, (220.0, 90.0)), circle((455.0, 290.0), 185.0, (500.0, 90.0))],
        3 => vec![
            circle((275.0, 215.0), 160.0, (200.0, 48.0)),
            circle((445.0, 215.0), 160.0, (520.0, 48.0)),
            circle((360.0, 360.0), 160.0, (360.0, 544.0)),
        ],
        _ => vec![
            oval((255.0, 325.0), 42.0, (75.0, 122.0)),
            oval((360.0, 255.0), 42.0, (250.0, 44.0)),
            oval((360.0, 255.0), -42.0, (470.0, 44.0)),
            oval((465.0, 325.0), -42.0, (645.0, 122.0)),
        ],
    }
}

/// The point of a region that is farthest from all outlines, and how far that is.
fn roomiest(ellipses: &[Ellipse], mask: usize) -> (Point, f64) {
    let room = |(x, y): Point| {
        let depths = ellipses
            .iter()
            .enumerate()
            .map(|(at, ellipse)| ellipse.depth((x, y)) * if mask >> at & 1 == 1 { 1.0 } else { -1.0 });
        // The outer region has its text in a lower corner, away from the names of the sets.
        depths.fold(
            x.min(WIDTH - x).min(HEIGHT - y).min(if mask == 0 { y - HEIGHT / 2.0 } else { y }),
            f64::min,
        )
    };
    let grid = (0..WIDTH as u32)
        .step_by(4)
        .flat_map(|x| (0..HEIGHT as u32).step_by(4).map(move |y| (f64::from(x), f64::from(y))));
    grid.map(|point| (point, room(point)))
        .fold(((0.0, 0.0), f64::MIN), |best, next| if next.1 > best.1 { next } else { best })
}

pub fn text((x, y): Point, attributes: &str, content: &str) -> String {
    let content: String = content
        .chars()
        .map(|character| {
            if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') {
                ' '
            } else {
                character
            }
        })
        .collect();
    let content = content.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<text x=\"{x}\" y=\"{y:.0}\" {attributes}>{content}</text>\n")
}

fn shading(ellipses: &[Ellipse], mask: usize) -> String {
    let outside: String = ellipses
        .iter()
        .enumerate()
        .filter(|(at, _)| mask >> at & 1 == 0)
        .map(|(_, ellipse)| ellipse.element(r#"fill="black""#))
        .collect();
    let whole = format!(r#"<rect width="{WIDTH}" height="{HEIGHT}""#);
    let shade = format!(r##"{whole} class="empty" fill="#b9bec6" mask="url(#without{mask})"/>"##);
    let clipped = (0..ellipses.len())
        .filter(|at| mask >> at & 1 == 1)
        .fold(shade, |inner, at| format!(r#"<g clip-path="url(#set{at})">{inner}</g>"#));
    format!("<mask id=\"without{mask}\">{whole} fill=\"white\"/>{outside}</mask>\n{clipped}\n")
}

fn contents(region: &Region, ((x, y), room): (Point, f64)) -> String {
    let class = if region.sizes[0] == Some(0) {
        r#"class="size" font-weight="bold" font-size="17""#
    } else {
        r#"class="inhabited" font-weight="bold" font-size="17""#
    };
    let mark = region.size_in_words().filter(|_| !region.is_empty()).map(|size| (size, class));
    let members = region.members.iter().map(|name| (name.clone(), ""));
    let candidates =
        region.candidates.iter().map(|name| (format!("{name}?"), r##"fill="#666" font-style="italic""##));
    let mut lines: Vec<(String, &str)> = mark.into_iter().chain(members).chain(candidates).collect();
    let fitting = ((2.0 * room / LINE) as usize).max(3);
    if lines.len() > fitting {
        let others: Vec<String> = lines.drain(fitting - 1..).map(|line| line.0).collect();
        lines.push((format!("and {} more", others.len()), r##"fill="#666""##));
    }
    let top = y + 5.0 - LINE * (lines.len() as f64 - 1.0) / 2.0;
    lines
        .iter()
        .zip(0u32..)
        .map(|((content, attributes), row)| text((x, top + LINE * f64::from(row)), attributes, content))
        .collect()
}

/// Region `i` lies inside the sets whose bits are set in `i`, and outside the others.
pub fn draw(names: &[&str], regions: &[Region]) -> String {
    let (ellipses, total) = (layout(names.len()), HEIGHT + 36.0);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{total}\" viewBox=\"0 0 {WIDTH} {total}\" \
         font-family=\"sans-serif\" font-size=\"14\" text-anchor=\"middle\">\n<rect width=\"{WIDTH}\" height=\"{total}\" fill=\"white\"/>\n"
    );
    svg.extend(
        ellipses
            .iter()
            .enumerate()
            .map(|(at, ellipse)| format!("<clipPath id=\"set{at}\">{}</clipPath>\n", ellipse.element(""))),
    );
    svg.extend(
        regions
            .iter()
            .enumerate()
            .filter(|(_, region)| region.is_empty())
            .map(|(mask, _)| shading(&ellipses, mask)),
    );
    svg += &format!(
        "<rect x=\"0.5\" y=\"0.5\" width=\"{}\" height=\"{HEIGHT}\" fill=\"none\" stroke=\"#888\"/>\n",
        WIDTH - 1.0
    );
    for ((ellipse, name), colour) in ellipses.iter().zip(names).zip(COLOURS) {
        svg += &ellipse.element(&format!(r#"fill="none" stroke="{colour}" stroke-width="2.5""#));
        svg += &text(ellipse.label, &format!(r#"fill="{colour}" font-size="18" font-weight="bold""#), name);
    }
    svg.extend(regions.iter().enumerate().map(|(mask, region)| contents(region, roomiest(&ellipses, mask))));
    svg + &text(
        (WIDTH / 2.0, HEIGHT + 23.0),
        r##"fill="#444""##,
        "grey: empty  ·  bold: how many  ·  name?: here or elsewhere",
    ) + "</svg>\n"
}
