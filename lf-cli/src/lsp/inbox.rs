//! The messages that wait for the server, and the rule by which they interrupt its work.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use lf_driver::Cancel;
use lsp_server::{Message, RequestId};
use lsp_types::notification::{self, Notification};
use lsp_types::request::{Request, Shutdown};

/// What the server is to do next.
pub enum Job {
    Handle(Message),
    /// Nothing waits, so there is time to check files.
    Check,
    /// The client has gone.
    Stop,
}

#[derive(Default)]
struct Queue {
    messages: VecDeque<Message>,
    /// The request that is being answered.
    serving: Option<RequestId>,
    is_closed: bool,
}

impl Queue {
    /// Any message interrupts checking, which later resumes. A request gives way only if its answer is unwanted.
    fn is_interrupted_by(&self, message: &Message) -> bool {
        match (&self.serving, message) {
            (None, _) => true,
            (Some(id), Message::Notification(note)) if note.method == notification::Cancel::METHOD => {
                serde_json::to_value(id).is_ok_and(|id| note.params["id"] == id)
            }
            (Some(_), Message::Notification(note)) => note.method == notification::DidChangeTextDocument::METHOD,
            (Some(_), Message::Request(request)) => request.method == Shutdown::METHOD,
            (Some(_), Message::Response(_)) => false,
        }
    }
}

/// Shared by the thread that reads messages and the one that handles them.
#[derive(Default)]
pub struct Inbox {
    queue: Mutex<Queue>,
    arrival: Condvar,
    /// Raised while the current job should give way.
    pub cancel: Cancel,
}

impl Inbox {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds messages until there are no more.
    pub fn fill(&self, messages: impl Iterator<Item = Message>) {
        for message in messages {
            let mut queue = self.lock();
            if queue.is_interrupted_by(&message) {
                self.cancel.raise();
            }
            queue.messages.push_back(message);
            self.arrival.notify_one();
        }
        self.lock().is_closed = true;
        self.cancel.raise();
        self.arrival.notify_one();
    }

    /// Waits for the next job.
    pub fn next(&self, has_files_to_check: bool) -> Job {
        let is_idle = |queue: &mut Queue| queue.messages.is_empty() && !queue.is_closed && !has_files_to_check;
        let mut queue = self.arrival.wait_while(self.lock(), is_idle).unwrap_or_else(PoisonError::into_inner);
        let message = queue.messages.pop_front();
        queue.serving = if let Some(Message::Request(request)) = &message { Some(request.id.clone()) } else { None };
        self.cancel.lower();
        if queue.messages.iter().any(|waiting| queue.is_interrupted_by(waiting)) {
            self.cancel.raise();
        }
        match message {
            Some(message) => Job::Handle(message),
            None if queue.is_closed => Job::Stop,
            None => Job::Check,
        }
    }
}
