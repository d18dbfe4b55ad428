//! Citing posts in the words of the person who wrote them: by a clue's name, or by the text with the values of its variables.

use super::Explanation;
use super::instances::Part;
use crate::bridge::sets::forms::separated;
use crate::engine::caller::Caller;
use crate::engine::cell::Cell;
use crate::engine::code::Address;
use crate::engine::text::name_others;
use crate::limits::deep;
use crate::syntax::atom::Atom;
use crate::syntax::reader;

/// A longer set or list shows only its ends, and a rule only so many of its instances.
const MOST_ITEMS: usize = 8;
const MOST_INSTANCES: usize = 6;

impl Explanation<'_> {
    /// A term with names for functions, and with long sets and lists in short.
    fn shortened(&mut self, term: Cell) -> Cell {
        let (heap, term) = (&self.machine.heap, self.machine.heap.deref(term));
        let Some(functor) = heap.functor(term).filter(|_| term.is_compound()) else { return term };
        if let Some(("$value", &[value])) = heap.parts(term) {
            return self.shortened(value);
        }
        let content = heap.unpack(term, Atom::CURLY).map(|[content]| separated(heap, content));
        let heap = &mut self.machine.heap;
        if let Some(function) =
            self.functions.iter().find(|own| content.is_some() && heap.compare(own.0, term).is_eq())
        {
            return function.1;
        }
        let (is_set, is_list) = (content.is_some(), heap.is_list(term));
        let mut parts = content.unwrap_or_else(|| {
            if is_list { heap.list_prefix(term).0 } else { heap.arguments(term).to_vec() }
        });
        if (is_set || is_list) && parts.len() > MOST_ITEMS {
            parts.splice(3..parts.len() - 1, [Cell::named("...")]);
        }
        let parts = Vec::from_iter(parts.into_iter().map(|part| deep(|| self.shortened(part))));
        let heap = &mut self.machine.heap;
        match heap.chain(Atom::COMMA, &parts) {
            _ if is_list => heap.list(parts),
            Some(content) if is_set => heap.compound(Atom::CURLY, &[content]),
            _ => heap.compound(functor.name(), &parts),
        }
    }

    /// Linking a variable may have moved it.
    fn refresh_names(&mut self) {
        self.names = self.names.drain().map(|(own, name)| (self.machine.heap.deref(own), name)).collect();
    }

    fn is_named(&mut self, term: Cell) -> bool {
        let short = self.shortened(term);
        self.machine
            .heap
            .variables(short)
            .iter()
            .all(|own| self.names.get(own).is_some_and(|name| name != "_"))
    }

    pub(super) fn shown(&mut self, term: Cell) -> String {
        self.refresh_names();
        let short = self.shortened(term);
        name_others(&mut self.names, self.machine.heap.variables(short));
        self.machine.shown(short, &self.names)
    }

    /// The variables of a goal or an item as a clause has it, each with the term that stood there.
    fn clause_variables(&mut self, text: &str, part: &Part) -> Vec<(String, Cell)> {
        let Ok(tree) = reader::read_text(text, &self.machine.host.operators) else { return Vec::new() };
        let (heap, mut found) = (&mut self.machine.heap, Vec::<(String, Cell)>::new());
        let (written, variables) = heap.build(&tree, self.machine.host.flags.double_quotes);
        let formula =
            part.rule.and(heap.unpack(written, Atom::new("set"))).map_or(written, |[formula]| formula);
        let mut work = vec![(formula, part.rule.unwrap_or(part.term))];
        while let Some((own, term)) = work.pop().map(|(own, term)| (heap.deref(own), heap.deref(term))) {
            match variables.iter().position(|&variable| variable == own).map(|at| &tree.variables[at]) {
                Some(variable)
                    if variable.is_anonymous() || found.iter().any(|known| known.0 == *variable.name) => {}
                Some(variable) => found.push((variable.name.to_string(), term)),
                None if heap.functor(own) != heap.functor(term) => {}
                None => work.extend(
                    heap.arguments(own).iter().copied().zip(heap.arguments(term).iter().copied()).rev(),
                ),
            }
        }
        found
    }

    /// What tells an instance from the others of its rule. Of a clause's other variables, only small values are told.
    fn values(&mut self, part: &Part, variables: &[(String, Cell)]) -> Vec<String> {
        let mut words = Vec::new();
        for &(variable, value, place) in &part.values {
            let own = variables.iter().find(|own| own.1 == variable).map(|own| &own.0);
            let Some(name) = own.or(self.names.get(&variable)).cloned() else { continue };
            words.push(if self.is_named(value) {
                format!("{name} = {}", self.shown(value))
            } else {
                format!("{name} = item {place}")
            });
        }
        for (name, value) in variables {
            if self.machine.heap.is_smaller(*value, MOST_ITEMS) && self.machine.heap.is_ground(*value) {
                words.push(format!("{name} = {}", self.shown(*value)));
            }
        }
        words
    }

    /// The lines for the instances of one rule.
    fn cite(&mut self, parts: &[&Part]) -> String {
        let (first, item) = (parts[0], parts[0].item);
        let call =
            self.machine.caller_at(Address(first.post.site.0)).map(|Caller { predicate, origin, call }| {
                let (reporter, file) = (&self.machine.host.reporter, origin.file.name());
                let (line, source) = reporter.line_of_call(origin, call, item);
                (
                    format!("{file}:{line}, in {predicate}: "),
                    source,
                    reporter.text_of_call(origin, call, item),
                )
            });
        let listed = |mut words: Vec<String>, separator: &str| {
            let mut seen = rustc_hash::FxHashSet::default();
            words.retain(|own| !own.is_empty() && seen.insert(own.clone()));
            let more =
                words.len().checked_sub(MOST_INSTANCES + 1).map(|_| words.split_off(MOST_INSTANCES).len());
            words.join(separator)
                + &more.map_or(String::new(), |count| format!("{separator}and {count} more"))
        };
        let place = call.as_ref().map_or(String::new(), |call| format!("      {}{}\n", call.0, call.1));
        if first.clue.is_some() {
            let names = parts
                .iter()
                .filter_map(|own| own.clue)
                .collect::<Vec<_>>()
                .into_iter()
                .map(|name| self.shown(name));
            return format!("  clue {}\n{place}", listed(names.collect(), ", "));
        }
        let goals = Vec::from_iter(
            parts.iter().map(|own| own.rule.map_or(own.term, |_| self.machine.heap.term("set", &[own.term]))),
        );
        let is_plain = parts.iter().all(|own| own.values.is_empty());
        if is_plain && (call.is_none() || parts.len() <= 2 && goals.iter().all(|&goal| self.is_named(goal))) {
            return goals.into_iter().map(|goal| format!("  {}\n", self.shown(goal))).collect::<String>()
                + &place;
        }
        let text = call.as_ref().and_then(|call| call.2.clone());
        let variables = Vec::from_iter(
            parts.iter().map(|own| text.as_ref().map_or(Vec::new(), |text| self.clause_variables(text, own))),
        );
        let each =
            Vec::from_iter(parts.iter().zip(&variables).map(|(own, variables)| self.values(own, variables)));
        let common =
            Vec::from_iter(each[0].iter().filter(|&word| each.iter().all(|own| own.contains(word))).cloned());
        let own = |words: &Vec<String>| {
            Vec::from_iter(words.iter().filter(|&own| !common.contains(own)).cloned()).join(", ")
        };
        let values = listed(each.iter().map(own).collect(), "; ");
        let rule = match call {
            Some((place, line, text)) => {
                let whole = text.map(|own| own.split_whitespace().collect::<Vec<_>>().join(" "));
                place + &whole.filter(|own| own.len() <= 200).unwrap_or(line)
            }
            None => {
                let goal = self.machine.heap.term("set", &[first.rule.unwrap_or(first.term)]);
                self.shown(goal)
            }
        };
        let calls = parts.chunk_by(|left, right| std::rc::Rc::ptr_eq(&left.post, &right.post)).count();
        let notes = [
            (!values.is_empty()).then(|| format!("for {values}")),
            (values.is_empty() && calls > 1).then(|| format!("posted {calls} times")),
            (!common.is_empty()).then(|| format!("with {}", common.join(", "))),
        ];
        notes.into_iter().flatten().fold(format!("  {rule}\n"), |text, note| text + "      " + &note + "\n")
    }

    pub(super) fn lines(&mut self, parts: &[Part]) -> String {
        self.refresh_names();
        let mut rules = Vec::<(_, Vec<&Part>)>::new();
        for part in parts {
            let is_in_file = self.machine.caller_at(Address(part.post.site.0)).is_some();
            let origin =
                if is_in_file { part.post.site.0 as usize } else { std::rc::Rc::as_ptr(&part.post).addr() };
            let key = (origin, part.item, part.clue.is_some());
            match rules.iter_mut().find(|rule| rule.0 == key) {
                Some(rule) => rule.1.push(part),
                None => rules.push((key, vec![part])),
            }
        }
        rules.iter().map(|rule| self.cite(&rule.1)).collect()
    }
}
