//! Loads sources into a program: top-level forms, `include`, and the scope of definitions.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::expander::{Expander, Names, bindable};
use super::scope::Keyword;
use super::spellings::{Define, misshapen};
use super::{Datum, Problem, Reader, Shape, hints, read_source};
use crate::atom::{Atom, Symbol};
use crate::term::{
    Action, Definition, DefinitionId, Program, Source, SourceId, Span, Stream, Term, with_stack,
};

const PRELUDE: &str = include_str!("../../lisp/prelude.lisp");

/// One text to load.
#[derive(Clone, Debug)]
pub struct Unit {
    pub name: String,
    pub text: String,
    /// The file that it came from. Without one, `include` starts at the working directory.
    pub path: Option<PathBuf>,
    pub role: Role,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    Program,
    /// Its expressions are checked, but not run.
    Definitions,
    /// The text is one expression, which replaces the definition of this name.
    Replacement(Symbol),
}

impl Unit {
    pub fn text(name: &str, text: impl AsRef<[u8]>) -> Result<Self, Problem> {
        let text = super::decode(name, text.as_ref())?;
        Ok(Self { name: name.into(), text, path: None, role: Role::Program })
    }

    pub fn file(path: &Path) -> Result<Self, Problem> {
        let name = path.display().to_string();
        let text = read_source(&name, File::open(path))?;
        Ok(Self { name, text, path: Some(path.into()), role: Role::Program })
    }
}

#[derive(Debug, Default)]
pub struct Loaded {
    pub actions: Vec<Action>,
    /// The names that the units defined, in order.
    pub defined: Vec<Symbol>,
    pub warnings: Vec<Problem>,
}

/// A definition as it was written, kept so that it can be expanded again in a later scope.
#[derive(Clone)]
struct Written {
    name: Symbol,
    form: Rc<Datum>,
    mentions: HashSet<Symbol>,
}

/// The forms of the units of one load.
#[derive(Default)]
struct Gathered {
    definitions: Vec<Written>,
    /// Where each name is in `definitions`.
    places: HashMap<Symbol, usize>,
    /// Each with whether it is to be run. The others are only checked.
    expressions: Vec<(Datum, bool)>,
    /// The chain of sources being read, outermost first.
    reading: Vec<SourceId>,
    /// The first source of the unit being read.
    unit_start: u32,
    /// For each source, the chain of those that were being read when it was included.
    includers: HashMap<SourceId, Vec<SourceId>>,
    files: HashSet<PathBuf>,
}

#[derive(Clone)]
pub struct Loader {
    pub program: Program,
    /// Whether `include` may read files.
    pub may_include: bool,
    prelude: Names,
    defined: Names,
    written: Vec<Written>,
    /// The file that each source came from.
    files: HashMap<SourceId, PathBuf>,
}

impl Default for Loader {
    /// A loader that holds the prelude and the input streams.
    fn default() -> Self {
        let (program, prelude, defined, written, files) = Default::default();
        let mut loader = Self { program, may_include: true, prelude, defined, written, files };
        let span = Span { source: SourceId::PRELUDE, start: 0, end: 0 };
        for stream in Stream::ALL {
            let (name, body) =
                (Symbol::new(stream.name()), loader.program.add_term(Term::Input(stream), span));
            loader.prelude.insert(name.clone(), DefinitionId(body.0));
            let terms = body.0..body.0 + 1;
            loader.program.definitions.push(Definition {
                name,
                body,
                span,
                in_prelude: true,
                terms,
            });
        }
        let unit = Unit {
            name: "<prelude>".into(),
            text: PRELUDE.into(),
            path: None,
            role: Role::Program,
        };
        loader.load(vec![unit]).expect("the prelude is a correct program");
        loader.prelude.extend(loader.defined.drain());
        loader.written.clear();
        loader
    }
}

impl Loader {
    /// Loads the units as one program, in which a later unit's definition replaces an earlier one's.
    ///
    /// Definitions from earlier loads stay in scope, and those that use a name defined now are made
    /// afresh. A file that is read again loses its old definitions. A load that fails changes nothing.
    pub fn load(&mut self, units: Vec<Unit>) -> Result<Loaded, Problem> {
        let mut gathered = Gathered::default();
        for unit in units {
            gathered.unit_start = self.program.sources.len() as u32;
            self.gather(unit, &mut gathered)?;
        }
        self.expand(gathered)
    }

    /// Defines a name by a datum that no source holds.
    pub fn define(
        &mut self,
        name: Symbol,
        value: impl FnOnce(Span) -> Result<Datum, Problem>,
    ) -> Result<Loaded, Problem> {
        let source = self.program.add_source(Source::new("<data>", name.to_string()));
        let span = Span { source, start: 0, end: name.as_str().len() as u32 };
        let form = Rc::new(definition_form(&name, value(span)?));
        let definitions = vec![Written { name, form, mentions: HashSet::new() }];
        self.expand(Gathered { definitions, ..Gathered::default() })
    }

    /// The definition that a name has at the top level.
    pub fn lookup(&self, name: &Symbol) -> Option<DefinitionId> {
        self.defined.get(name).or_else(|| self.prelude.get(name)).copied()
    }

    /// Every name that has a meaning at the top level, some of them twice.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.defined
            .keys()
            .chain(self.prelude.keys())
            .map(Symbol::as_str)
            .chain(super::builtin_names())
    }

    fn gather(&mut self, unit: Unit, gathered: &mut Gathered) -> Result<(), Problem> {
        let source = self.program.add_source(Source::new(&unit.name, unit.text));
        if let Some(file) = unit.path.as_ref().and_then(|path| path.canonicalize().ok()) {
            gathered.files.insert(file.clone());
            self.files.insert(source, file);
        }
        let mut forms = Reader::read_all(source, &self.program.source(source).text)?;
        if let Role::Replacement(name) = &unit.role {
            let value = forms.pop().filter(|_| forms.is_empty());
            let value =
                value.ok_or_else(|| Problem::new(format!("{} needs one expression", unit.name)))?;
            self.check_replaceable(name, gathered)?;
            forms = vec![definition_form(name, value)];
        }
        gathered.includers.insert(source, gathered.reading.clone());
        gathered.reading.push(source);
        for form in forms {
            let rebound =
                |word: &str| self.defined.contains_key(word) || gathered.places.contains_key(word);
            let starts = |head: &Datum, word| {
                head.is_word(word) && (head.name().is_none() || !rebound(word))
            };
            match form.list() {
                Some([head, operands @ ..]) if starts(head, "DEFINE") => {
                    let name = bindable(Define::parse(operands, form.span)?.name)?.clone();
                    self.add(
                        Written { name, form: Rc::new(form), mentions: HashSet::new() },
                        gathered,
                    )?;
                }
                Some([head, operands @ ..]) if starts(head, "INCLUDE") => {
                    if let Some(included) =
                        self.included(unit.path.as_deref(), operands, form.span, gathered)?
                    {
                        with_stack(|| {
                            self.gather(Unit { role: unit.role.clone(), ..included }, gathered)
                        })?;
                    }
                }
                _ => gathered.expressions.push((form, unit.role == Role::Program)),
            }
        }
        gathered.reading.pop();
        Ok(())
    }

    fn check_replaceable(&self, name: &Symbol, gathered: &Gathered) -> Result<(), Problem> {
        if gathered.places.contains_key(name) || self.defined.contains_key(name) {
            return Ok(());
        }
        let mut problem =
            Problem::new(format!("the program has no definition of {name} to replace"));
        let nearest = hints::nearest(name.as_str(), gathered.places.keys().map(Symbol::as_str));
        problem.hint = nearest.map(|nearest| format!("did you mean {nearest}?"));
        Err(problem)
    }

    /// The file that an `include` names, unless it has been read already.
    fn included(
        &self,
        from: Option<&Path>,
        operands: &[Datum],
        span: Span,
        gathered: &Gathered,
    ) -> Result<Option<Unit>, Problem> {
        let [Datum { shape: Shape::Literal(Atom::String(relative)), .. }] = operands else {
            return Err(misshapen(Keyword::Include, span));
        };
        if !self.may_include {
            return Err(Problem::at(span, "this program is not allowed to read files"));
        }
        // A script that is run through a link includes what lies beside the script itself.
        let target =
            from.filter(|from| from.is_symlink()).and_then(|link| link.canonicalize().ok());
        let folder = target.as_deref().or(from).and_then(Path::parent).unwrap_or(Path::new(""));
        let path = folder.join(&**relative);
        if path.canonicalize().is_ok_and(|file| gathered.files.contains(&file)) {
            return Ok(None);
        }
        Unit::file(&path).map(Some).map_err(|problem| Problem { span: Some(span), ..problem })
    }

    /// A file's definition replaces that of a file which it includes. Any other clash is an error.
    fn add(&self, new: Written, gathered: &mut Gathered) -> Result<(), Problem> {
        let Some(&place) = gathered.places.get(&new.name) else {
            gathered.places.insert(new.name.clone(), gathered.definitions.len());
            gathered.definitions.push(new);
            return Ok(());
        };
        let (first, second) = (gathered.definitions[place].form.span, new.form.span);
        let includes =
            |outer: Span, inner: Span| gathered.includers[&inner.source].contains(&outer.source);
        if first.source.0 < gathered.unit_start || includes(second, first) {
            gathered.definitions[place] = new;
        } else if !includes(first, second) {
            let source = self.program.source(first.source);
            return Err(Problem::at(second, format!("{} is defined twice", new.name)).with_hint(
                format!(
                    "the first definition is at {}:{}",
                    source.name,
                    source.place(first.start).line
                ),
            ));
        }
        Ok(())
    }

    fn expand(&mut self, gathered: Gathered) -> Result<Loaded, Problem> {
        let names: Vec<Symbol> = gathered.definitions.iter().map(|new| new.name.clone()).collect();
        let read_again = |old: &&Written| {
            self.files.get(&old.form.span.source).is_some_and(|file| gathered.files.contains(file))
        };
        let withdrawn: Vec<&Symbol> =
            self.written.iter().filter(read_again).map(|old| &old.name).collect();
        let mut definitions = gathered.definitions;
        definitions.extend(self.users_of(names.iter().chain(withdrawn.iter().copied()).collect()));
        let mut defined = self.defined.clone();
        for name in withdrawn {
            defined.remove(name);
        }
        let numbers = (self.program.definitions.len() as u32..).map(DefinitionId);
        defined.extend(definitions.iter().map(|written| written.name.clone()).zip(numbers));

        let before = (self.program.terms.len(), self.program.definitions.len());
        let mut expander = Expander::new(&mut self.program, &self.prelude, &defined);
        let (new, again) = definitions.split_at_mut(names.len());
        let expanded: Result<Vec<Action>, Problem> = (|| {
            new.iter_mut().try_for_each(|written| expander.definition(written))?;
            let warned = expander.warnings.len();
            again.iter_mut().try_for_each(|written| expander.definition(written))?;
            expander.warnings.truncate(warned);
            let actions = gathered
                .expressions
                .iter()
                .map(|(form, runs)| Ok(runs.then_some(expander.action(form)?)));
            actions.filter_map(Result::transpose).collect()
        })();
        let mut warnings = expander.warnings;
        let actions = expanded.inspect_err(|_| {
            self.program.terms.truncate(before.0);
            self.program.spans.truncate(before.0);
            self.program.definitions.truncate(before.1);
        })?;
        self.written.retain(|old| defined.get(&old.name) == self.defined.get(&old.name));
        self.written.extend(definitions);
        self.defined = defined;
        warnings.sort_by_key(|warning| warning.span);
        Ok(Loaded { actions, defined: names, warnings })
    }

    /// The earlier definitions that depend on any `changed` name, however indirectly.
    fn users_of<'a>(&'a self, mut changed: HashSet<&'a Symbol>) -> Vec<Written> {
        if changed.is_empty() {
            return Vec::new();
        }
        let mut users_by_name: HashMap<&Symbol, Vec<&Written>> = HashMap::new();
        for old in &self.written {
            old.mentions.iter().for_each(|name| users_by_name.entry(name).or_default().push(old));
        }
        let mut unvisited: Vec<&Symbol> = changed.iter().copied().collect();
        let mut users = Vec::new();
        while let Some(name) = unvisited.pop() {
            for user in users_by_name.remove(name).unwrap_or_default() {
                if changed.insert(&user.name) {
                    unvisited.push(&user.name);
                    users.push(user.clone());
                }
            }
        }
        users.sort_by_key(|user| user.form.span);
        users
    }
}

fn definition_form(name: &Symbol, value: Datum) -> Datum {
    let span = value.span;
    let word = |shape| Datum { shape, span };
    let items =
        vec![word(Shape::Mark(Symbol::new("DEFINE"))), word(Shape::Name(name.clone())), value];
    word(Shape::List(items))
}

impl Expander<'_> {
    fn definition(&mut self, written: &mut Written) -> Result<(), Problem> {
        let (span, first) = (written.form.span, self.program.terms.len() as u32);
        let operands = &written.form.list().expect("a DEFINE form is a list")[1..];
        let body = self.value(&Define::parse(operands, span)?)?;
        written.mentions = std::mem::take(&mut self.mentions);
        let (name, terms) = (written.name.clone(), first..self.program.terms.len() as u32);
        let in_prelude = span.source == SourceId::PRELUDE;
        self.program.definitions.push(Definition { name, body, span, in_prelude, terms });
        Ok(())
    }

    fn action(&mut self, form: &Datum) -> Result<Action, Problem> {
        match self.operands_of(Keyword::WriteLines, form) {
            Some([list]) => Ok(Action { term: self.expression(list)?, as_lines: true }),
            Some(_) => Err(misshapen(Keyword::WriteLines, form.span)),
            None => Ok(Action { term: self.expression(form)?, as_lines: false }),
        }
    }
}
