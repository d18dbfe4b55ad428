//! The two pipes to the client, which the program cannot reach: its own input is empty, and its output becomes events.

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Signal, getpid, getppid, kill_process};
use std::fs::File;
use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// Waking from sleep takes longer than most requests, so the next one is first awaited awake.
const WAKEFUL: Duration = Duration::from_micros(100);
const NO_TIME: Timespec = Timespec { tv_sec: 0, tv_nsec: 0 };
const WATCH_INTERVAL: Timespec = Timespec { tv_sec: 0, tv_nsec: 200_000_000 };

/// One of the program's two outputs.
struct Captured {
    event: &'static str,
    pipe: PipeReader,
    /// The start of a character whose end has not come yet.
    unfinished: Vec<u8>,
}

struct Outbox {
    replies: File,
    lines: String,
    captured: [Captured; 2],
}

pub struct Channel {
    requests: BufReader<File>,
    outbox: Arc<Mutex<Outbox>>,
}

impl Outbox {
    fn gather(&mut self) {
        for Captured { event, pipe, unfinished } in &mut self.captured {
            // It ends with an error once the pipe is empty. The limit is more than a pipe holds.
            let _ = pipe.by_ref().take(1 << 21).read_to_end(unfinished);
            let tail = unfinished.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
            let is_cut = std::str::from_utf8(tail).is_err_and(|flaw| flaw.error_len().is_none());
            let whole = unfinished.len() - if is_cut { tail.len() } else { 0 };
            if whole > 0 {
                let text =
                    serde_json::Value::from(String::from_utf8_lossy(unfinished.drain(..whole).as_slice()));
                self.lines += &format!("{{\"{event}\":{text}}}\n");
            }
        }
    }

    /// If the client has gone, the watcher ends the process.
    fn send(&mut self) {
        let _ = self.replies.write_all(self.lines.as_bytes());
        self.lines.clear();
    }
}

fn locked(outbox: &Mutex<Outbox>) -> MutexGuard<'_, Outbox> {
    outbox.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// Passes output on while a goal runs, and ends the process when nobody listens any more.
fn watch(outbox: &Mutex<Outbox>, [output, errors, replies]: [OwnedFd; 3]) {
    let parent = getppid();
    loop {
        let mut watched =
            [(&output, PollFlags::IN), (&errors, PollFlags::IN), (&replies, PollFlags::empty())]
                .map(|own| PollFd::new(own.0, own.1));
        let _ = poll(&mut watched, Some(&WATCH_INTERVAL));
        if !watched[2].revents().is_empty() || getppid() != parent {
            // The signal lets an external solver be ended too.
            let _ = kill_process(getpid(), Signal::TERM);
            std::thread::sleep(Duration::from_secs(1));
            std::process::exit(0);
        }
        let mut outbox = locked(outbox);
        outbox.gather();
        outbox.send();
    }
}

impl Channel {
    /// Takes over the standard streams. It must come before anything else uses them.
    pub fn open() -> io::Result<Channel> {
        let (requests, replies) =
            (io::stdin().as_fd().try_clone_to_owned()?, io::stdout().as_fd().try_clone_to_owned()?);
        let (output, errors) = (io::pipe()?, io::pipe()?);
        let watched = [output.0.try_clone()?.into(), errors.0.try_clone()?.into(), replies.try_clone()?];
        [&output.0, &errors.0].into_iter().try_for_each(|pipe| rustix::io::ioctl_fionbio(pipe, true))?;
        rustix::stdio::dup2_stdin(File::open("/dev/null")?)?;
        rustix::stdio::dup2_stdout(output.1)?;
        rustix::stdio::dup2_stderr(errors.1)?;
        let captured = [("output", output.0), ("error_output", errors.0)].map(|(event, pipe)| Captured {
            event,
            pipe,
            unfinished: Vec::new(),
        });
        let outbox = Arc::new(Mutex::new(Outbox { replies: replies.into(), lines: String::new(), captured }));
        let shared = outbox.clone();
        std::thread::Builder::new().spawn(move || watch(&shared, watched))?;
        Ok(Channel { requests: BufReader::with_capacity(1 << 16, requests.into()), outbox })
    }

    /// The next line that is not blank.
    pub fn request(&mut self) -> Option<Vec<u8>> {
        let (mut line, since) = (Vec::new(), Instant::now());
        while self.requests.buffer().is_empty()
            && poll(&mut [PollFd::new(self.requests.get_ref(), PollFlags::IN)], Some(&NO_TIME)) == Ok(0)
            && since.elapsed() < WAKEFUL
        {
            std::thread::yield_now();
        }
        while line.trim_ascii().is_empty() {
            self.requests.read_until(b'\n', &mut line).ok().filter(|&length| length > 0)?;
        }
        Some(line)
    }

    /// Takes in what the program has written so far.
    pub fn gather(&self) {
        locked(&self.outbox).gather();
    }

    pub fn event(&self, object: &str) {
        let mut outbox = locked(&self.outbox);
        outbox.lines.extend([object, "\n"]);
        if outbox.lines.len() > 1 << 15 {
            outbox.send();
        }
    }

    pub fn send(&self) {
        locked(&self.outbox).send();
    }
}

/// The last words of the program, or of a panic, still get out.
impl Drop for Channel {
    fn drop(&mut self) {
        self.gather();
        self.send();
    }
}
