//! Numbers as spreadsheets write them, with a decimal point or a decimal comma, and perhaps with groups of thousands.

#[derive(Clone, Copy, PartialEq)]
pub enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    fn marks(self) -> (char, char) {
        if self == Decimal::Point { ('.', ',') } else { (',', '.') }
    }

    /// The cell in Prolog's syntax, if it is a number with this mark. A leading zero makes it a code, not a number.
    pub fn read(self, cell: &str) -> Option<String> {
        let (decimal, grouping) = self.marks();
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let unsigned = cell.strip_prefix(['-', '+', '\u{2212}']).unwrap_or(cell);
        let (mantissa, exponent) = unsigned
            .split_once(['e', 'E'])
            .map_or((unsigned, None), |(mantissa, exponent)| (mantissa, Some(exponent)));
        let (whole, fraction) = mantissa
            .split_once(decimal)
            .map_or((mantissa, None), |(whole, fraction)| (whole, Some(fraction)));
        let groups = || whole.split([grouping, '\u{a0}', '\u{202f}', '\'', '\u{2019}']);
        let is_grouped = groups().nth(1).is_some();
        let is_valid = groups().enumerate().all(|(at, group)| {
            is_digits(group) && (!is_grouped || group.len() == 3 || at == 0 && group.len() < 3)
        }) && (whole == "0" || !whole.starts_with('0'))
            && fraction.is_none_or(is_digits)
            && exponent.is_none_or(|exponent| {
                is_digits(exponent.strip_prefix(['-', '+']).unwrap_or(exponent))
                    && (fraction.is_some() || exponent.starts_with(['-', '+']))
            });
        is_valid.then(|| {
            let mut text: String = [if cell.starts_with(['-', '\u{2212}']) { "-" } else { "" }]
                .into_iter()
                .chain(groups())
                .collect();
            text.extend(fraction.or(exponent.map(|_| "0")).into_iter().flat_map(|fraction| [".", fraction]));
            text.extend(exponent.into_iter().flat_map(|exponent| ["e", exponent]));
            text
        })
    }
}

/// What the cells of a column tell of its decimal mark.
#[derive(Default)]
pub struct Evidence {
    point: Option<(usize, String)>,
    comma: Option<(usize, String)>,
    /// A cell such as `1,234`, which is a different number with each mark.
    doubtful: Option<(usize, String)>,
}

impl Evidence {
    pub fn note(&mut self, cell: &str, line: usize) {
        if cell.contains(['.', ',']) {
            let kind = match [Decimal::Point, Decimal::Comma].map(|mark| mark.read(cell).is_some()) {
                [true, false] => &mut self.point,
                [false, true] => &mut self.comma,
                [true, true] if cell.contains(',') => &mut self.doubtful,
                _ => return,
            };
            kind.get_or_insert_with(|| (line, cell.into()));
        }
    }

    /// The mark, or the line and the words for what is ambiguous.
    pub fn verdict(self, has_commas_between_cells: bool) -> Result<Decimal, (usize, String)> {
        match (self.point, self.comma, self.doubtful) {
            (Some((other, point)), Some((line, comma)), _) => Err((
                line,
                format!("{comma} has a decimal comma, but {point} in line {other} a decimal point"),
            )),
            (None, Some((line, cell)), _) if has_commas_between_cells => {
                Err((line, format!("{cell} may be a number with a decimal comma, or a list")))
            }
            (None, Some(_), _) => Ok(Decimal::Comma),
            (None, None, Some((line, cell))) => {
                Err((line, format!("the comma of {cell} may be a decimal mark, or group thousands")))
            }
            _ => Ok(Decimal::Point),
        }
    }
}
