//! Progress bars on standard error, for a job that takes a while.

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use neyman::Progress;

/// A job that ends sooner than this shows nothing.
const QUIET: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(100);

/// Runs `job`, drawing its counters if standard error is a terminal.
pub fn shown<T>(progress: &Progress, job: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return job();
    }
    std::thread::scope(|scope| {
        // Dropping the sender, also by unwinding, is what stops the drawing.
        let (_running, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            let (screen, mut bars, mut pause) = (MultiProgress::new(), BTreeMap::new(), QUIET);
            while finished.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                draw(progress, &screen, &mut bars);
                pause = REFRESH;
            }
            bars.values().for_each(ProgressBar::finish_and_clear);
        });
        job()
    })
}

fn draw(
    progress: &Progress,
    screen: &MultiProgress,
    bars: &mut BTreeMap<&'static str, ProgressBar>,
) {
    let counters = progress.counters();
    bars.retain(|name, _| counters.iter().any(|(active, ..)| active == name));
    for (name, done, total) in counters {
        let bar = bars.entry(name).or_insert_with(|| {
            let style = ProgressStyle::with_template(
                "{prefix:>12} {bar:28} {percent:>3}% of {human_len}, about {eta} left",
            );
            screen.add(
                ProgressBar::new(total)
                    .with_position(done)
                    .with_prefix(name)
                    .with_style(style.expect("the template is valid")),
            )
        });
        bar.set_length(total);
        bar.set_position(done);
    }
}
