//! Small random models that use the whole language, faults included.

use fastrand::Rng;

#[derive(Clone)]
struct Variable {
    name: String,
    cells: Option<usize>,
}

struct Writer {
    rng: Rng,
    open: bool,
    /// How much of the model is written with no care for ranges.
    recklessness: u32,
    globals: Vec<Variable>,
    /// The globals and the locals of the process being written.
    visible: Vec<Variable>,
    channels: Vec<(String, usize)>,
    processes: usize,
}

const STATES: usize = 3;

pub(crate) fn random_model(seed: u64, open: bool) -> String {
    let mut rng = Rng::with_seed(seed);
    let (processes, recklessness) = (rng.usize(1..=3), rng.choice([0, 0, 1, 3]).unwrap());
    let (globals, visible, channels) = (Vec::new(), Vec::new(), Vec::new());
    Writer { rng, open, recklessness, globals, visible, channels, processes }.model()
}

impl Writer {
    fn chance(&mut self, in_ten: u32) -> bool {
        self.rng.u32(0..10) < in_ten
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(0..items.len())].clone()
    }

    fn list(&mut self, count: usize, item: impl Fn(&mut Self) -> String) -> String {
        (0..count).map(|_| item(self)).collect::<Vec<_>>().join(", ")
    }

    fn model(&mut self) -> String {
        let mut text = String::from(self.pick(&["", "", "// dve: overflow=wrap\n"]));
        text += "const int table[4] = {2, 0, -1, 1};\n";
        for index in 0..self.rng.usize(1..=3) {
            let is_input = self.open && (index == 0 || self.chance(2));
            text += &self.declaration(format!("g{index}"), is_input);
        }
        self.globals = self.visible.clone();
        for index in 0..self.rng.usize(0..=2) {
            let (types, arity) = self.pick(&[("", 0), ("", 1), ("{byte}", 1), ("{int, byte}", 2)]);
            let capacity = if types.is_empty() { "" } else { self.pick(&["[0]", "[1]", "[2]"]) };
            text += &format!("channel {types} c{index}{capacity};\n");
            self.channels.push((format!("c{index}"), arity));
        }
        for index in 0..self.processes {
            text += &self.process(index);
        }
        self.visible = self.globals.clone();
        for index in 0..3 {
            text += &format!("property ltl p{index} \"{}\"\n", self.formula(3));
        }
        let claim = self.chance(3).then(|| self.claim());
        let (system, property) =
            (self.pick(&["sync", "async", "async", "async", "async", "async"]), claim.is_some());
        format!(
            "{text}{}system {system}{};\n",
            claim.unwrap_or_default(),
            if property { " property Never" } else { "" }
        )
    }

    fn declaration(&mut self, name: String, is_input: bool) -> String {
        let (ty, low) = self.pick(&[("byte", 0), ("byte", 1), ("int", 0), ("int", -2)]);
        let cells = self.chance(3).then_some(2);
        let size = cells.map_or(String::new(), |cells| format!("[{cells}]"));
        let text = if is_input {
            let span = if cells.is_some() { 1 } else { self.rng.i32(0..5) };
            format!("input {ty} {name}{size} = {low}..{};\n", low + span)
        } else if cells.is_some() {
            format!("{ty} {name}{size} = {{{low}}};\n")
        } else if let Some(earlier) =
            self.visible.first().filter(|it| it.cells.is_none() && self.rng.u32(0..5) == 0)
        {
            format!("{ty} {name} = {} & 1;\n", earlier.name)
        } else {
            format!("{ty} {name} = {low};\n")
        };
        self.visible.push(Variable { name, cells });
        text
    }

    fn state(&mut self) -> String {
        format!("s{}", self.rng.usize(0..STATES))
    }

    fn process(&mut self, index: usize) -> String {
        self.visible = self.globals.clone();
        let is_input = self.open && self.chance(1);
        let mut text = format!("process P{index} {{\n{}", self.declaration("x".into(), is_input));
        text += "state s0, s1, s2; init s0;\n";
        if self.chance(2) {
            text += &format!("commit {};\n", self.state());
        }
        if self.chance(4) {
            text += &format!("assert {}: {};\n", self.state(), self.condition(1));
        }
        text += "trans\n";
        for at in 0..self.rng.usize(3..=6) {
            let from = if at < STATES { format!("s{at}") } else { self.state() };
            text += &format!("{from} -> {} {{ {} }}\n", self.state(), self.clauses());
        }
        text + "}\n"
    }

    fn clauses(&mut self) -> String {
        let mut text = String::new();
        if self.chance(4) {
            text += &format!("guard {}; ", self.condition(2));
        }
        if !self.channels.is_empty() && self.chance(4) {
            let (name, arity) = self.pick(&self.channels.clone());
            let (direction, values) = match self.rng.bool() {
                true => ('!', self.list(arity, Self::stored)),
                false => ('?', self.list(arity, Self::place)),
            };
            let values = if arity > 1 { format!("{{{values}}}") } else { values };
            text += &format!("sync {name}{direction}{values}; ");
        }
        let count = self.pick(&[0, 1, 1, 2, 3]);
        let effects = self.list(count, |this| match this.open && this.chance(1) {
            true => format!("{} = input(0..{})", this.place(), this.rng.u32(0..3)),
            false => format!("{} = {}", this.place(), this.stored()),
        });
        if count == 0 { text } else { format!("{text}effect {effects};") }
    }

    fn stored(&mut self) -> String {
        let value = self.value(2);
        if self.chance(self.recklessness) { value } else { format!("({value}) & 3") }
    }

    fn index(&mut self, cells: usize) -> String {
        match self.chance(self.recklessness) {
            true => self.value(0),
            false if self.rng.bool() => self.rng.usize(0..cells).to_string(),
            false => format!("{} & {}", self.value(0), cells - 1),
        }
    }

    fn place(&mut self) -> String {
        match self.pick(&self.visible.clone()) {
            Variable { name, cells: Some(cells) } => format!("{name}[{}]", self.index(cells)),
            Variable { name, .. } => name,
        }
    }

    fn value(&mut self, depth: u32) -> String {
        match self.rng.u32(0..if depth == 0 { 8 } else { 18 }) {
            0..=1 => self.rng.i32(0..4).to_string(),
            2 => format!("P{}.{}", self.rng.usize(0..self.processes), self.state()),
            3..=7 => self.place(),
            8 => format!("table[{}]", self.index(4)),
            9 => format!("{}({})", self.pick(&["-", "~", "!"]), self.value(depth - 1)),
            10 => format!("({})", self.condition(depth - 1)),
            11 if self.recklessness > 0 => {
                self.pick(&["255", "32767", "2147483647", "(-32768)", "31"]).into()
            }
            11..=13 => {
                let right = if self.chance(2 * self.recklessness) {
                    self.value(0)
                } else {
                    self.pick(&["1", "2", "3"]).into()
                };
                format!(
                    "({} {} {right})",
                    self.value(depth - 1),
                    self.pick(&["/", "%", "<<", ">>"])
                )
            }
            _ => {
                let op = self.pick(&["+", "+", "-", "*", "&", "|", "^"]);
                format!("({} {op} {})", self.value(depth - 1), self.value(depth - 1))
            }
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        match self.rng.u32(0..if depth == 0 { 6 } else { 10 }) {
            0 => self.value(depth),
            1..=5 => format!(
                "{} {} {}",
                self.value(depth.min(1)),
                self.pick(&["==", "!=", "<", "<=", ">", ">="]),
                self.value(0)
            ),
            6 => format!("not ({})", self.condition(depth - 1)),
            _ => {
                let op = self.pick(&["&&", "&&", "||", "imply"]);
                format!("({}) {op} ({})", self.condition(depth - 1), self.condition(depth - 1))
            }
        }
    }

    fn formula(&mut self, depth: u32) -> String {
        match self.rng.u32(0..if depth == 0 { 2 } else { 10 }) {
            0 => format!("{{{}}}", self.condition(0)),
            1 => format!("P{}.{}", self.rng.usize(0..self.processes), self.state()),
            2..=6 => format!(
                "{} ({})",
                self.pick(&["G", "F", "F", "G F", "F G", "X", "!"]),
                self.formula(depth - 1)
            ),
            _ => {
                let op = self.pick(&["->", "||", "||", "&&", "U", "R", "W"]);
                format!("({}) {op} ({})", self.formula(depth - 1), self.formula(depth - 1))
            }
        }
    }

    fn claim(&mut self) -> String {
        let accept = self.pick(&["s1", "s0, s2", "genbuchi (s1), (s2)"]);
        let edges = self.list(6, |this| {
            let guard = if this.chance(6) {
                format!("guard {};", this.condition(0))
            } else {
                String::new()
            };
            format!("{} -> {} {{ {guard} }}", this.state(), this.state())
        });
        format!("process Never {{ state s0, s1, s2; init s0; accept {accept}; trans {edges}; }}\n")
    }
}
