//! `venn/2`: what the store knows of each region of some sets.

use super::post::read_sets;
use crate::algebra::expr::Expr;
use crate::bridge::export::named_items;
use crate::constraints::Claim;
use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::files::save;
use crate::host::{Machine, Table};
use crate::pictures::{upset, venn};
use crate::sets::assertion::INFINITE;
use crate::sets::questions::SetTerm;
use crate::syntax::writer::Style;
use crate::values::Elements;

pub const TABLE: Table = &[("venn", 2, Simple(draw)), ("$show_picture", 1, Simple(show))];

/// The rows of an UpSet plot, and the sets that a region's number has bits for.
const MOST_ROWS: usize = 64;
const MOST_SETS: usize = 60;

fn draw(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let items = named_items(machine, arguments[0], "S")?;
    if !(1..=MOST_SETS).contains(&items.len()) {
        return Err(Fault::domain("one_to_sixty_sets", arguments[0])
            .saying("give one to sixty sets, each as Name = Set"));
    } else if !machine.heap.any_text(arguments[1])?.to_lowercase().ends_with(".svg") {
        return Err(Fault::domain("svg_file", arguments[1])
            .saying("the picture is SVG, so its name must end in .svg"));
    }
    let names: Vec<&str> = items.iter().map(|item| &item.0[..]).collect();
    let picture = machine.hypothetically(|machine| {
        let (sets, tables) = read_sets(machine, &Vec::from_iter(items.iter().map(|item| item.1)))?;
        let region = |mask: usize, count: usize| SetTerm {
            expr: Expr::and(
                sets[..count].iter().enumerate().map(|(at, set)| set.clone().negated_if(mask >> at & 1 == 0)),
            ),
            tables: tables.clone(),
        };
        if sets.len() <= venn::MOST_SETS {
            let regions = (0..1 << sets.len()).map(|mask| region(mask, sets.len())).collect();
            return Ok(venn::draw(&names, &describe(machine, regions)?));
        }
        let (mut masks, mut work) = (Vec::new(), vec![(0, 0)]);
        while masks.len() <= MOST_ROWS
            && let Some((mask, count)) = work.pop()
        {
            if !machine.constraints().allows(&[Claim::Set(region(mask, count).has_size(1, INFINITE))])? {
                continue;
            }
            if count < sets.len() {
                work.extend([(mask | 1 << count, count + 1), (mask, count + 1)])
            } else if mask != 0 {
                masks.push(mask)
            }
        }
        let has_more = masks.drain(masks.len().min(MOST_ROWS)..).count() > 0;
        masks.sort_by_key(|mask| (mask.count_ones(), *mask));
        let regions = describe(machine, masks.iter().map(|&mask| region(mask, sets.len())).collect())?;
        Ok(upset::draw(&names, &masks.into_iter().zip(regions).collect::<Vec<_>>(), has_more))
    })?;
    machine.host.pictures.iter_mut().for_each(|shown| shown.push(picture.clone()));
    save(machine, arguments[1], &picture)
}

fn describe(machine: &mut Machine, regions: Vec<SetTerm>) -> Fallible<Vec<venn::Region>> {
    let (constraints, mut known) = (machine.constraints(), Vec::new());
    for region in &regions {
        let named = !&constraints.sets.classes(region)[0];
        known.push((
            constraints.sizes(region)?,
            constraints.bounds(region)?.map(|set| set.combine(&named, |left, right| left && right)),
        ));
    }
    let placed = Elements::union(known.iter().map(|entry| &entry.1[0]));
    let mut names = |elements: &Elements| {
        machine
            .element_terms(elements, true)?
            .into_iter()
            .map(|term| machine.text_of(term, Style::WRITE))
            .collect::<Fallible<Vec<_>>>()
    };
    let region = |(sizes, [sure, possible]): (_, [Elements; 2])| {
        Ok(venn::Region {
            sizes,
            members: names(&sure)?,
            candidates: names(&possible.combine(&placed, |left, right| left && !right))?,
        })
    };
    known.into_iter().map(region).collect()
}

/// Hands a picture that Prolog has written to a client that shows pictures.
fn show(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let file = std::path::PathBuf::from(machine.heap.any_text(arguments[0])?);
    machine
        .host
        .pictures
        .iter_mut()
        .filter(|_| file.is_file())
        .for_each(|shown| shown.extend(std::fs::read_to_string(&file)));
    Ok(true)
}
