//! Memberships of many named elements. Each splits its element off, and classes that have become alike are
//! joined again, so that the regions stay few.

use super::system::Sum;
use super::{MOST_REGIONS, Membership, Region, Regions};
use crate::limits::{self, Limited};
use crate::sets::assertion::{Assertion, INFINITE, holding};
use crate::values::Elements;

/// With more classes than this, few elements are alike.
const MOST_CLASSES: usize = 64;

/// A class's regions, each with the positions of the sums that count it. Classes with the same profile are alike.
type Profile = Vec<(Membership, Vec<usize>)>;

impl Regions {
    /// Like [`Regions::post`], for memberships of named elements and their negations.
    pub fn post_names(&mut self, equations: &[Assertion]) -> Limited<Option<bool>> {
        let mut sums = self.required.split_off(self.classes.len());
        let required = sums.len();
        sums.append(&mut self.atoms);
        let mut classes: Vec<(Elements, Profile)> =
            self.classes.iter().map(|class| (class.clone(), Vec::new())).collect();
        for (at, region) in self.regions.iter().enumerate() {
            let counting = (0..sums.len()).filter(|&sum| sums[sum].regions.binary_search(&at).is_ok());
            classes[region.class].1.push((region.sets, counting.collect()));
        }
        for equation in equations {
            limits::poll_solver("the sizes of regions")?;
            self.split_by(equation, &mut classes);
            if classes.len() > MOST_CLASSES
                || classes.iter().map(|class| class.1.len()).sum::<usize>() > MOST_REGIONS
            {
                return Ok(None);
            }
        }
        let (mut regions, mut members) = (Vec::new(), vec![Vec::new(); sums.len()]);
        self.required.clear();
        for (class, (elements, profile)) in classes.iter().enumerate() {
            let size = elements.size().unwrap_or(INFINITE);
            self.required.push(Sum {
                regions: (regions.len()..regions.len() + profile.len()).collect(),
                min: size,
                max: size,
            });
            for (sets, counting) in profile {
                counting.iter().for_each(|&sum| members[sum].push(regions.len()));
                regions.push(Region { class, sets: *sets });
            }
        }
        sums.iter_mut().zip(members).for_each(|(sum, own)| sum.regions = own.into());
        self.atoms = sums.split_off(required);
        self.required.append(&mut sums);
        (self.classes, self.regions, self.witness) =
            (classes.into_iter().map(|class| class.0).collect(), regions.into(), Vec::new());
        self.post(&[])
    }

    fn split_by(&self, equation: &Assertion, classes: &mut Vec<(Elements, Profile)>) {
        let holds = |part: &Elements, sets: Membership| {
            holding(std::slice::from_ref(equation), part).evaluate(|var| sets.has(self.position(var)))
        };
        let named = equation
            .shape
            .as_literal()
            .map(|(atom, _)| &equation.atom(atom).operands[0])
            .and_then(|element| element.as_var());
        let Some(element) = named.map(|constant| equation.tables.elements(constant)) else { return };
        let Some(at) = classes.iter().position(|class| class.0.contains(element.sample())) else { return };
        let profile: Profile =
            classes[at].1.iter().filter(|region| holds(element, region.0)).cloned().collect();
        classes[at].0 = classes[at].0.combine(element, |left, right| left && !right);
        classes.retain(|class| !class.0.is_empty());
        match classes.iter_mut().find(|class| class.1 == profile) {
            Some(alike) => alike.0 = alike.0.combine(element, |left, right| left || right),
            None => classes.push((element.clone(), profile)),
        }
    }
}
