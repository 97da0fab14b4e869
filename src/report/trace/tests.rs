use std::collections::HashSet;

use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use super::*;
use crate::engine::Limits;
use crate::machine::{Counts, Rule, Unobserved};
use crate::report::job::Capture;
use crate::testing::{Sample, TestHost, generated_program, seeds};

const MAX_STEPS: Option<u64> = Some(400);

fn followed(job: Job, strategy: Strategy, window: Window, renderer: &mut dyn Renderer) -> String {
    let mut host = TestHost::new(std::io::empty());
    let mut capture = Capture::new(&mut host, Limits::default());
    // The renderer is told of a failure too.
    let _ = follow(job, strategy, window, renderer, &mut capture);
    capture.output
}

fn style(width: usize) -> Style {
    Style { width, colour: false, skips_prelude: false }
}

/// Looks at all that it can after every move.
struct Onlooker {
    reader: Reader,
    /// Those of the whole answer, from before any of it left the scene.
    readings: Vec<Reading>,
    has_moved_on: bool,
    output: String,
    end: Option<(Counts, &'static str)>,
}

impl Onlooker {
    fn watch(sample: &Sample, strategy: Strategy) -> Self {
        let reader = Reader::new(&sample.program, strategy, false);
        let (readings, has_moved_on, output, end) = Default::default();
        let mut onlooker = Self { reader, readings, has_moved_on, output, end };
        followed(sample.job(MAX_STEPS), strategy, Window::WHOLE, &mut onlooker);
        onlooker
    }
}

impl Renderer for Onlooker {
    fn begin(&mut self, _: Scene, _: crate::term::TermId, _: &mut String) {
        (self.readings, self.has_moved_on) = (Vec::new(), false);
    }

    fn after(&mut self, scene: Scene, taken: &Move, _: &mut String) {
        Content::of(scene, taken.cell);
        let reading = self.reader.read(scene, Some(taken.cell));
        self.readings.extend((!self.has_moved_on).then_some(reading));
    }

    fn moving_on(&mut self, _: Scene, _: &mut String) {
        self.has_moved_on = true;
    }

    fn printed(&mut self, output: &str, _: bool, _: &mut String) {
        self.output += output;
    }

    fn finish(&mut self, scene: Scene, ending: Ending, _: &mut String) {
        self.end = Some((*scene.view.counts(), ending.name()));
    }
}

#[test]
fn looking_forces_nothing_and_changes_no_count() {
    for seed in seeds(150) {
        let text = generated_program(seed);
        let sample = Sample::load(&text);
        for strategy in Strategy::ALL {
            let (unwatched, _) = sample.run(strategy, MAX_STEPS, Unobserved);
            let watched = Onlooker::watch(&sample, strategy);
            let (counts, outcome) = watched.end.unwrap();
            assert_eq!(
                (outcome, &watched.output),
                (unwatched.outcome(), &unwatched.output),
                "{text}"
            );
            assert_eq!(counts.steps(), unwatched.counts.steps(), "{text}");
            if outcome != "step-limit" {
                let each =
                    |counts: Counts| (Rule::ALL.map(|rule| counts.rule(rule)), counts.cells());
                assert_eq!(each(counts), each(unwatched.counts), "{text}");
            }
        }
    }
}

/// A name that was captured, or given to two cells, would change the answer.
#[test]
fn every_reading_is_a_program_with_the_same_answer() {
    let mut tried = 0;
    for seed in seeds(120) {
        let text = generated_program(seed);
        let sample = Sample::load(&text);
        let watched = Onlooker::watch(&sample, Strategy::ALL[seed as usize % 3]);
        if watched.end.unwrap().1 != "ok" {
            continue;
        }
        let mut programs = HashSet::new();
        for reading in &watched.readings {
            let bindings = reading
                .shared
                .iter()
                .map(|shared| format!("({} {})", shared.name, shared.expr.flat()));
            programs.insert(format!(
                "(letrec ({}) {})\n",
                bindings.collect::<String>(),
                reading.main.flat()
            ));
        }
        programs.retain(|program| {
            ["…", "...", "prelude:", " _"].iter().all(|gap| !program.contains(gap))
        });
        let programs = Vec::from_iter(programs);
        let (run, _) = Sample::load(&format!("{text}\n{}", programs.concat())).run(
            Strategy::Lazy,
            Some(1_000_000),
            Unobserved,
        );
        let mut answers = run.output.lines().skip(sample.actions.len());
        for program in &programs {
            assert_eq!(answers.next(), watched.output.lines().last(), "{program} from {text}");
        }
        tried += programs.len();
    }
    assert!(tried > 300, "only {tried} readings were whole");
}

#[test]
fn lines_fit_the_width() {
    let long = "(define (a-function-with-a-name-that-is-much-too-long-for-any-column the-operand-has-a-long-name-too)
                  (cons the-operand-has-a-long-name-too (list \"漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字\" the-operand-has-a-long-name-too)))
                (a-function-with-a-name-that-is-much-too-long-for-any-column (foldl + (expt 7 99) (range 0 9)))";
    for (seed, text) in
        seeds(40).map(generated_program).chain([long; 4].map(String::from)).enumerate()
    {
        let (sample, width) = (Sample::load(&text), [40, 57, 72, 100][seed % 4]);
        let job = sample.job(MAX_STEPS);
        let terms = followed(
            job,
            Strategy::Lazy,
            Window::WHOLE,
            &mut TermsView::new(job, Strategy::Lazy, style(width)),
        );
        let cells =
            followed(job, Strategy::Lazy, Window::WHOLE, &mut CellsView::new(job, style(width)));
        for line in terms.lines().chain(cells.lines()) {
            assert!(line.width() <= width, "wider than {width}: {line}");
        }
    }
}

#[test]
fn collections_and_reused_addresses_leave_no_trace() {
    let sample =
        Sample::load("(define (twice f x) (f (f x))) (map (twice 1+) (filter odd? (from 0)))");
    for strategy in [Strategy::Lazy, Strategy::Name] {
        let texts = [Limits::default().max_memory, 24 << 10].map(|max_memory| {
            let job =
                Job { limits: Limits { max_steps: Some(3_000), max_memory }, ..sample.job(None) };
            let terms = followed(
                job,
                strategy,
                Window::WHOLE,
                &mut TermsView::new(job, strategy, style(80)),
            );
            let collections = job
                .record(strategy, Unobserved, &mut TestHost::new(std::io::empty()))
                .0
                .counts
                .peak_live_cells();
            (
                terms
                    + &followed(job, strategy, Window::WHOLE, &mut CellsView::new(job, style(80))),
                collections > 0,
            )
        });
        assert_eq!((texts[0].1, texts[1].1), (false, true));
        assert!(texts[0].0 == texts[1].0, "under {}", strategy.name());
    }
}

/// The number and the rule of each step.
fn steps(job: Job, strategy: Strategy, window: Window) -> Vec<(u64, String)> {
    let text = followed(job, strategy, window, &mut JsonLines::new(strategy));
    let step = |line: &str| {
        let object: Value = serde_json::from_str(line).unwrap();
        Some((object["step"].as_u64()?, object["rule"].as_str()?.into()))
    };
    text.lines().filter_map(step).collect()
}

#[test]
fn a_window_far_into_a_run_has_the_steps_of_the_whole_trace() {
    let programs = [
        "(sum (map (lambda (x) (* x x)) (range 0 300)))",
        "(length (sort < (reverse (range 0 60))))",
        // Each turn ends in a variable, so the steps that are skipped leave a chain of copies.
        "(define (down n) (let ((rest (down (- n 1)))) (if (= n 0) 'done rest))) (down 1000)",
    ];
    for (text, strategy) in
        programs.into_iter().flat_map(|text| Strategy::ALL.map(|strategy| (text, strategy)))
    {
        let sample = Sample::load(text);
        let job = sample.job(Some(22_000));
        let whole = steps(job, strategy, Window::WHOLE);
        let last = whole.len() as u64;
        assert!(whole.iter().map(|step| step.0).eq(1..=last));
        assert!(last > 10_500, "{text} has only {last} steps");
        for from in [2, 10_400, last - 300, last] {
            let to = last.min(from + 200);
            let part = steps(job, strategy, Window { from, to: Some(to) });
            assert_eq!(part, whole[from as usize - 1..to as usize], "{text} from {from}");
        }
    }
}
