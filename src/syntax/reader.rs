//! Tokens to a term, by operator precedence.

use super::Span;
use super::atom::Atom;
use super::brackets::{self, Item};
use super::error::SyntaxError;
use super::lexer::{self, Kind, Sentence, Token};
use super::number::Number;
use super::operators::{CLAUSE, Fixity, Operator, Operators, Priority};
use super::quoting::is_symbol;
use super::tree::{Node, Tree, Variable};
use crate::limits::{self, deep};
use rustc_hash::FxHashMap;

type Read<T> = Result<T, SyntaxError>;

/// Reads a clause, which ends in a full stop.
pub fn read_clause(text: &str, sentence: &Sentence, operators: &Operators) -> Read<Tree> {
    let tree = read_term(text, sentence, operators)?;
    if sentence.has_full_stop {
        return Ok(tree);
    }
    let last = sentence.tokens.last().map_or(tree.span, |token| token.span.clone());
    Err(SyntaxError::new("end_of_file", "the text ends without a full stop", last)
        .with_hint("add a full stop after this"))
}

/// Reads a text that is one term, with or without a full stop.
pub fn read_text(text: &str, operators: &Operators) -> Read<Tree> {
    let sentence = lexer::sentence(text, 0);
    let tree = read_term(text, &sentence, operators)?;
    match lexer::sentence(text, sentence.end) {
        rest if rest.is_blank() => Ok(tree),
        rest => {
            let start = rest.tokens.first().map_or(sentence.end, |token| token.span.start);
            Err(SyntaxError::new(
                "end_of_clause_expected",
                "there is more text after the full stop",
                start..rest.end,
            ))
        }
    }
}

/// Reads a term, with or without a full stop.
pub fn read_term(text: &str, sentence: &Sentence, operators: &Operators) -> Read<Tree> {
    if let Some(error) = &sentence.error {
        return Err(error.clone());
    }
    let items = brackets::group(&sentence.tokens)?;
    let span = match &sentence.tokens[..] {
        [] => sentence.end.saturating_sub(usize::from(sentence.has_full_stop))..sentence.end,
        [first, ..] => first.span.start..sentence.tokens[sentence.tokens.len() - 1].span.end,
    };
    let tree = Tree { span: span.clone(), ..Tree::default() };
    let mut reader = Reader { text, operators, tree, names: FxHashMap::default() };
    reader.whole(&items, &span)?;
    Ok(reader.tree)
}

struct Reader<'a> {
    text: &'a str,
    operators: &'a Operators,
    tree: Tree,
    names: FxHashMap<&'a str, usize>,
}

/// The items of one bracket level, and how many are read.
struct Cursor<'a> {
    items: &'a [Item<'a>],
    position: usize,
}

impl<'a> Cursor<'a> {
    fn peek(&self, ahead: usize) -> Option<&'a Item<'a>> {
        self.items.get(self.position + ahead)
    }

    #[cold]
    fn too_deep(&self, stop: limits::Stop) -> SyntaxError {
        SyntaxError::of_stop(stop, self.items[self.position.min(self.items.len() - 1)].span())
    }

    /// The number that the item `ahead` is the minus sign of.
    fn negative_number(&self, ahead: usize) -> Option<Number> {
        let (Item::Token(sign), Item::Token(Token { kind: Kind::Number(number), span })) =
            (self.peek(ahead)?, self.peek(ahead + 1)?)
        else {
            return None;
        };
        (sign.kind == Kind::Name(Atom::MINUS) && sign.span.end == span.start).then(|| number.negated())
    }

    /// The round brackets that directly follow the item `ahead`, making it a functor.
    fn arguments_of(&self, ahead: usize) -> Option<(&'a [Item<'a>], &'a Span)> {
        match self.peek(ahead + 1)? {
            Item::Group { open: '(', items, span } if span.start == self.peek(ahead)?.span().end => {
                Some((items, span))
            }
            _ => None,
        }
    }
}

impl Reader<'_> {
    /// Reads `items` as one term. `around` is blamed if there are none.
    fn whole(&mut self, items: &[Item], around: &Span) -> Read<()> {
        if items.is_empty() {
            return Err(SyntaxError::new("cannot_start_term", "a term is missing here", around.clone()));
        }
        let mut cursor = Cursor { items, position: 0 };
        self.term(&mut cursor, CLAUSE)?;
        match cursor.peek(0) {
            None => Ok(()),
            Some(extra) => Err(self.leftover(&items[cursor.position - 1], extra)),
        }
    }

    fn term(&mut self, cursor: &mut Cursor, limit: Priority) -> Read<()> {
        limits::check_stack("a term that is read").map_err(|stop| cursor.too_deep(stop))?;
        let mut priority = deep(|| self.operand(cursor, limit))?;
        while let Some(item) = cursor.peek(0) {
            let fits =
                |(_, operator): &(Atom, Operator)| operator.priority <= limit && priority <= operator.left();
            let postfix = self.operator(item, Fixity::Postfix).filter(fits);
            if let Some((name, operator)) = self.operator(item, Fixity::Infix).filter(fits)
                && (postfix.is_none() || self.starts_term(cursor, 1))
            {
                cursor.position += 1;
                deep(|| self.term(cursor, operator.right()))?;
                self.tree.nodes.push(Node::Compound(name, 2));
                priority = operator.priority;
            } else if let Some((name, operator)) = postfix {
                cursor.position += 1;
                self.tree.nodes.push(Node::Compound(name, 1));
                priority = operator.priority;
            } else {
                break;
            }
        }
        Ok(())
    }

    fn operator(&self, item: &Item, fixity: Fixity) -> Option<(Atom, Operator)> {
        let name = match item {
            Item::Token(Token { kind: Kind::Name(name), .. }) => *name,
            Item::Token(Token { kind: Kind::Quoted(name), .. })
                if *name != Atom::COMMA && *name != Atom::BAR =>
            {
                *name
            }
            _ if item.is(',') => Atom::COMMA,
            _ if item.is('|') => Atom::BAR,
            _ => return None,
        };
        Some((name, self.operators.get(name, fixity)?))
    }

    /// Whether the item `ahead` begins an operand, rather than continuing a term as an operator.
    fn starts_term(&self, cursor: &Cursor, ahead: usize) -> bool {
        let Some(item) = cursor.peek(ahead).filter(|item| !item.is(',') && !item.is('|')) else {
            return false;
        };
        let is = |fixity| self.operator(item, fixity).is_some();
        let has_operand = cursor.peek(ahead + 1).is_some_and(|next| !next.is(',') && !next.is('|'));
        !(is(Fixity::Infix) && has_operand)
            || is(Fixity::Prefix)
            || cursor.arguments_of(ahead).is_some()
            || cursor.negative_number(ahead).is_some()
    }

    /// Reads a term up to its first infix or postfix operator, and returns its priority.
    fn operand(&mut self, cursor: &mut Cursor, limit: Priority) -> Read<Priority> {
        let Some(item) = cursor.peek(0) else {
            let span = cursor.items[cursor.position - 1].span();
            let message = format!("a term is missing after {}", &self.text[span.clone()]);
            return Err(SyntaxError::new("cannot_start_term", message, span));
        };
        let token = match item {
            Item::Token(token) => token,
            Item::Group { open, items, span } if items.is_empty() && *open != '(' => {
                return self.named(if *open == '[' { Atom::NIL } else { Atom::CURLY }, cursor, limit);
            }
            Item::Group { open, items, span } => {
                cursor.position += 1;
                return self.bracketed(*open, items, span).map(|()| 0);
            }
        };
        let node = match &token.kind {
            _ if let Some(number) = cursor.negative_number(0) => {
                cursor.position += 1;
                Node::Number(number)
            }
            Kind::Name(name) | Kind::Quoted(name) => return self.named(*name, cursor, limit),
            Kind::Variable => self.variable(&token.span),
            Kind::Number(number) => Node::Number(number.clone()),
            Kind::DoubleQuoted(text) => Node::DoubleQuoted(text.clone()),
            Kind::BackQuoted(text) => Node::BackQuoted(text.clone()),
            Kind::Punctuation(mark) => {
                let message = format!("a term is missing before this {mark}");
                return Err(SyntaxError::new("cannot_start_term", message, token.span.clone()));
            }
        };
        cursor.position += 1;
        self.tree.nodes.push(node);
        Ok(0)
    }

    /// Reads what starts with a name: a compound term, a prefix operator's term, or an atom.
    fn named(&mut self, name: Atom, cursor: &mut Cursor, limit: Priority) -> Read<Priority> {
        if let Some((items, span)) = cursor.arguments_of(0) {
            cursor.position += 2;
            let arity = if items.is_empty() { 0 } else { self.separated(items, span)? };
            self.tree.nodes.push(Node::Compound(name, arity));
            return Ok(0);
        }
        let prefix = cursor.peek(0).and_then(|item| self.operator(item, Fixity::Prefix));
        cursor.position += 1;
        if let Some((_, operator)) = prefix.filter(|_| self.starts_term(cursor, 0)) {
            // As in SWI-Prolog, `X = \+a` is accepted although the operand's priority is too high.
            self.term(cursor, operator.right().min(limit))?;
            self.tree.nodes.push(Node::Compound(name, 1));
            return Ok(operator.priority.min(limit));
        }
        self.tree.nodes.push(Node::Atom(name));
        Ok(0)
    }

    fn bracketed(&mut self, open: char, items: &[Item], span: &Span) -> Read<()> {
        if open != '[' {
            self.whole(items, span)?;
            self.tree.nodes.extend((open == '{').then_some(Node::Compound(Atom::CURLY, 1)));
            return Ok(());
        }
        let bar = items.iter().position(|item| item.is('|'));
        let length = self.separated(&items[..bar.unwrap_or(items.len())], span)?;
        match bar.map(|bar| &items[bar + 1..]) {
            None => self.tree.nodes.push(Node::Atom(Atom::NIL)),
            Some(tail) if let Some(extra) = tail.iter().find(|item| item.is(',') || item.is('|')) => {
                return Err(SyntaxError::new(
                    "list_tail",
                    "a list has only one term after its |",
                    extra.span(),
                ));
            }
            Some(tail) => self.whole(tail, span)?,
        }
        self.tree.nodes.push(Node::List(length));
        Ok(())
    }

    /// Reads terms between commas, and counts them.
    fn separated(&mut self, items: &[Item], around: &Span) -> Read<usize> {
        items
            .split(|item| item.is(','))
            .try_fold(0, |count, part| self.whole(part, around).map(|()| count + 1))
    }

    fn variable(&mut self, span: &Span) -> Node {
        let (name, variables) = (&self.text[span.clone()], &mut self.tree.variables);
        let index =
            if name == "_" { variables.len() } else { *self.names.entry(name).or_insert(variables.len()) };
        if index == variables.len() {
            variables.push(Variable { name: name.into(), first: span.clone(), occurrences: 0 });
        }
        variables[index].occurrences += 1;
        Node::Variable(index)
    }

    /// Explains an item that follows a complete term.
    #[cold]
    fn leftover(&self, previous: &Item, extra: &Item) -> SyntaxError {
        let (before, span) = (previous.span(), extra.span());
        let text = &self.text[span.clone()];
        if self.operator(extra, Fixity::Infix).is_some() {
            let message = format!("the priority of {text} clashes with an operator before it");
            let hint = match text {
                ":-" | "-->" => "is the full stop of the clause before missing?",
                _ => "add parentheses",
            };
            return SyntaxError::new("operator_clash", message, span).with_hint(hint);
        }
        let expected = |span| {
            SyntaxError::new("operator_expected", "an operator, a comma or a full stop is missing", span)
        };
        if self.text[before.end..span.start].contains('\n') {
            let last = self.text[..before.end].char_indices().next_back().map_or(0, |(start, _)| start);
            return expected(last..before.end)
                .with_hint("add a full stop if the clause ends here, or else a comma");
        }
        let is_variable = matches!(previous, Item::Token(Token { kind: Kind::Variable, .. }));
        let hint = match text {
            "<=" => Some("write =<".into()),
            "!" | "/=" | "<>" => Some("for \"not equal\" write \\= or =\\=".into()),
            "#<=" => Some("write #=<".into()),
            "#=>" => Some("write #>= to compare, or #==> for \"implies\"".into()),
            "#==" => Some("write #=".into()),
            "#!=" | "#/=" => Some("write #\\=".into()),
            "and" | "&" | "&&" => Some("write a comma between goals, * in sat/1, or /\\ between sets".into()),
            "or" => Some("write ; between goals or formulas, + in sat/1, or \\/ between sets".into()),
            "union" => Some("write \\/".into()),
            "intersect" | "intersection" => Some("write /\\".into()),
            "not" => Some("for \"not in\" write notin".into()),
            "." => Some("a full stop needs a space or a line break after it".into()),
            _ if text.starts_with('(') && is_variable => {
                Some("a variable cannot be a functor: use call/N".into())
            }
            _ if text.starts_with('(') => Some("remove the space between the name and its bracket".into()),
            _ => self.glued_operators(text),
        };
        hint.into_iter().fold(expected(span), SyntaxError::with_hint)
    }

    /// Notices two operators that were read as one token, such as `/\~`.
    fn glued_operators(&self, text: &str) -> Option<String> {
        let is = |name: &str, fixity| self.operators.get(Atom::new(name), fixity).is_some();
        let mut splits =
            (1..text.len().min(8)).filter(|_| text.chars().all(is_symbol)).map(|at| text.split_at(at));
        let (infix, prefix) =
            splits.find(|(infix, prefix)| is(infix, Fixity::Infix) && is(prefix, Fixity::Prefix))?;
        Some(format!("{text} reads as one token; add a space: {infix} {prefix}"))
    }
}
