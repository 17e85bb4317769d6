//! Loops that spare threads can help with. Their results never depend on whether any does.
//!
//! The core starts no thread. Whoever has some lends them for a while, through [`with_helpers`].

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// The cost of a block, in arcs read. Waking a thread takes about as long as a quarter of one.
const BLOCK: usize = 1 << 16;

/// A shorter loop is not shared.
const FEWEST_BLOCKS: usize = 4;

/// The items that are shared out at a time. That bounds the results in waiting, and lets more threads join.
const BATCH: usize = 64;

/// What one item of a shared loop took: to work on, and to take its result, which only one thread does at a time.
pub type Cost = Mutex<[Duration; 2]>;

/// The threads of one process.
pub trait Helpers: Send + Sync {
    /// How many could help just now.
    fn spare(&self) -> usize;

    /// Calls `work` with 0 here, and at the same time with 1 and up on spare threads, in all at most once for each
    /// of the `items`. Between them they fill in the costs.
    fn enlist(self: Arc<Self>, items: &[Cost], work: &(dyn Fn(usize) + Sync));

    /// This thread's time if every thread had a core, from some fixed moment. It is for the record alone.
    fn path(&self) -> Duration;

    /// For how many more threads there is an island's memory just now.
    fn room(&self) -> usize;

    /// Does the `work` once there is memory for it. Until then this thread is spare. A helper never waits, since
    /// those that have the memory may be waiting for it.
    fn with_room(&self, work: &mut dyn FnMut());
}

thread_local! {
    static HELPERS: RefCell<Option<Arc<dyn Helpers>>> = const { RefCell::new(None) };
}

/// Lets the loops of `work` use these `helpers`.
pub fn with_helpers<T>(helpers: Arc<dyn Helpers>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Arc<dyn Helpers>>);
    impl Drop for Restore {
        fn drop(&mut self) {
            HELPERS.set(self.0.take());
        }
    }
    let _earlier = Restore(HELPERS.replace(Some(helpers)));
    work()
}

/// [`Helpers::path`], or zero without helpers.
pub fn path() -> Duration {
    HELPERS.with_borrow(|own| own.as_ref().map(|own| own.path())).unwrap_or_default()
}

/// A panic reaches the caller of the loop, so nobody uses what it left half done.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The threads that a loop of this `cost` could have just now, this one included.
pub fn threads_for(cost: usize) -> usize {
    match cost / BLOCK {
        ..FEWEST_BLOCKS => 1,
        blocks => {
            1 + HELPERS.with_borrow(|own| own.as_ref().map_or(0, |own| own.spare())).min(blocks / 2)
        }
    }
}

/// Does `work` that needs an island's working memory, such as a child or a trial. Never call it inside itself, nor
/// in a loop other than [`some_with_room`].
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    let Some(helpers) = HELPERS.with_borrow(Option::clone) else { return work() };
    let (mut work, mut result) = (Some(work), None);
    helpers.with_room(&mut || result = work.take().map(|work| work()));
    result.expect("the work is done once there is room")
}

/// Does the `work`, which takes [room](with_room) and at least this `cost`, on the first of the `items`, or on a
/// few if there are threads and memory to spare. The results come in no set order.
pub fn some_with_room<T: Send, R: Send>(
    items: &mut impl Iterator<Item = T>,
    cost: usize,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let room = HELPERS.with_borrow(|own| own.as_ref().map_or(1, |own| own.room().max(1)));
    let threads = threads_for(cost).min(room);
    // More items even out their costs, but the caller cannot pause among them.
    let few = Vec::from_iter(items.take(3 * threads - 2));
    let (threads, few) = (threads.min(few.len()), Mutex::new(few.into_iter()));
    let share = |_| Vec::from_iter(std::iter::from_fn(|| lock(&few).next()).map(&work));
    map(0..threads, share).into_iter().flatten().collect()
}

/// Cuts `0..count`, which takes this `cost` in all, into blocks. It does so even if no thread can help just now, since
/// one may come free. A short loop is one block.
pub fn blocks(count: usize, cost: usize) -> impl ExactSizeIterator<Item = Range<usize>> {
    let length =
        if cost / BLOCK < FEWEST_BLOCKS { count } else { count.div_ceil(cost / BLOCK) }.max(1);
    (0..count).step_by(length).map(move |start| start..count.min(start + length))
}

/// By task, one of this number of `workers`: the costliest go first, each to the one that has least so far. None gets a
/// second while another has none.
pub fn owners(costs: &[usize], workers: usize) -> Vec<usize> {
    let mut order = Vec::from_iter(0..costs.len());
    order.sort_by_key(|&task| Reverse(costs[task]));
    let mut loads = BinaryHeap::from_iter((0..workers).map(|worker| Reverse((0, worker))));
    let mut owners = vec![0; costs.len()];
    for task in order {
        let Reverse((load, worker)) = &mut *loads.peek_mut().expect("there is a worker");
        (*load, owners[task]) = (*load + costs[task].max(1), *worker);
    }
    owners
}

/// Lets `fill` add each of the `blocks` to the end of the `whole`. Once a thread can help, each block is filled into an
/// `empty` part instead, and the parts are appended in order.
pub fn fill_with<S: Default + Send, W: Send>(
    (scratch, whole): (&mut Vec<S>, &mut W),
    mut blocks: impl ExactSizeIterator<Item = Range<usize>>,
    empty: impl Fn(usize) -> W + Sync,
    fill: impl Fn(&mut S, &mut W, Range<usize>) + Sync,
    append: impl Fn(&mut W, W) + Sync,
) {
    scratch.resize_with(1, S::default);
    while threads_for(blocks.len() * BLOCK) == 1 {
        let Some(block) = blocks.next() else { return };
        fill(&mut scratch[0], whole, block);
    }
    let part = |scratch: &mut S, block: Range<usize>| {
        let mut part = empty(block.len());
        fill(scratch, &mut part, block);
        part
    };
    in_order_with(scratch, blocks, part, |part| append(whole, part));
    scratch.truncate(1);
}

/// Does the `work` on each item, and gives the results to `take` in their order. Each thread has a `scratch` of its
/// own, and this one the first.
pub fn in_order_with<S: Default + Send, T: Send, R: Send>(
    scratch: &mut Vec<S>,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(&mut S, T) -> R + Sync,
    mut take: impl FnMut(R) + Send,
) {
    let mut items = items.into_iter().peekable();
    while let Some(item) = items.next() {
        let is_shared = |own: &Arc<dyn Helpers>| own.spare() > 0 && items.peek().is_some();
        let helpers = HELPERS.with_borrow(Option::clone).filter(is_shared);
        let others = items.by_ref().take(if helpers.is_some() { BATCH - 1 } else { 0 });
        let batch = Vec::from_iter(std::iter::once(item).chain(others));
        scratch.resize_with(scratch.len().max(batch.len()), S::default);
        match helpers {
            Some(helpers) => share(helpers, scratch, batch, &work, &mut take),
            None => batch.into_iter().for_each(|item| take(work(&mut scratch[0], item))),
        }
    }
}

/// Whichever thread finishes an item passes on the results that are due, unless another is at that already.
fn share<S: Send, T: Send, R: Send>(
    helpers: Arc<dyn Helpers>,
    scratch: &mut [S],
    batch: Vec<T>,
    work: &(impl Fn(&mut S, T) -> R + Sync),
    take: &mut (impl FnMut(R) + Send),
) {
    let results = Vec::from_iter(batch.iter().map(|_| Mutex::new(None)));
    let costs = Vec::from_iter(batch.iter().map(|_| Cost::default()));
    let scratch = Vec::from_iter(scratch.iter_mut().map(Mutex::new));
    let (items, taker) = (Mutex::new(batch.into_iter().enumerate()), Mutex::new((0, take)));
    let pass_on = || {
        let Ok(mut taker) = taker.try_lock() else { return };
        while let Some(result) = results.get(taker.0).and_then(|due| lock(due).take()) {
            let start = helpers.path();
            taker.1(result);
            lock(&costs[taker.0])[1] = helpers.path().saturating_sub(start);
            taker.0 += 1;
        }
    };
    helpers.clone().enlist(&costs, &|thread| {
        let mut scratch = lock(&scratch[thread]);
        for (place, item) in std::iter::from_fn(|| lock(&items).next()) {
            let start = helpers.path();
            let result = work(&mut scratch, item);
            lock(&costs[place])[0] = helpers.path().saturating_sub(start);
            *lock(&results[place]) = Some(result);
            pass_on();
        }
    });
    pass_on();
}

/// [`in_order_with`] no scratch.
pub fn in_order<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
    take: impl FnMut(R) + Send,
) {
    in_order_with(&mut Vec::new(), items, |(), item| work(item), take);
}

/// Does the `work` on each item.
pub fn for_each<T: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(T) + Sync) {
    in_order(items, work, drop);
}

/// The results of the `work` on each item.
pub fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let mut results = Vec::new();
    in_order(items, work, |result| results.push(result));
    results
}

/// The `value` of each number below `count`. They take this `cost` in all.
pub fn tabulate<R: Send>(count: usize, cost: usize, value: impl Fn(usize) -> R + Sync) -> Vec<R> {
    let mut all = Vec::with_capacity(count);
    let fill = |(): &mut (), part: &mut Vec<R>, block: Range<usize>| part.extend(block.map(&value));
    fill_with(
        (&mut Vec::new(), &mut all),
        blocks(count, cost),
        Vec::with_capacity,
        fill,
        Vec::extend,
    );
    all
}

/// Does two things that take this `cost` together.
pub fn join<A: Send, B: Send>(
    cost: usize,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if threads_for(cost) == 1 {
        return (first(), second());
    }
    let (mut a, mut b) = (None, None);
    let both: [Box<dyn FnOnce() + Send>; 2] =
        [Box::new(|| a = Some(first())), Box::new(|| b = Some(second()))];
    for_each(both, |task| task());
    a.zip(b).expect("each item is worked on")
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

    use super::*;
    use crate::testing::helped;

    #[test]
    fn results_come_in_order_whoever_makes_them() {
        let slow =
            |item: usize| (0..item * 7919 % 5000).fold(item, |sum, _| std::hint::black_box(sum));
        for (helpers, count) in [(0, 9), (1, 0), (1, 1), (3, BATCH + 1), (7, 5 * BATCH)] {
            let all = Vec::from_iter(0..count);
            assert_eq!(helped(helpers, || map(0..count, slow)).0, all);
            assert_eq!(helped(helpers, || tabulate(count, 99 * BLOCK, slow)).0, all);
        }
    }

    /// Has a thread to spare once it has been asked this many times.
    struct Late(AtomicIsize, Arc<dyn Helpers>);

    impl Helpers for Late {
        fn spare(&self) -> usize {
            usize::from(self.0.fetch_sub(1, Relaxed) <= 0)
        }

        fn enlist(self: Arc<Self>, items: &[Cost], work: &(dyn Fn(usize) + Sync)) {
            self.1.clone().enlist(items, work);
        }

        fn path(&self) -> Duration {
            Duration::ZERO
        }

        fn room(&self) -> usize {
            1
        }

        fn with_room(&self, work: &mut dyn FnMut()) {
            work();
        }
    }

    #[test]
    fn a_thread_that_comes_free_joins_a_loop_that_has_begun() {
        let (all, shared) = helped(1, || {
            let late = Late(9.into(), HELPERS.with_borrow(Option::clone).unwrap());
            with_helpers(Arc::new(late), || tabulate(1000, 20 * BLOCK, |item| item))
        });
        assert_eq!((all, shared), (Vec::from_iter(0..1000), 1));
    }

    #[test]
    fn more_than_one_item_is_taken_only_if_there_is_help_and_it_pays() {
        for (helpers, cost, taken) in
            [(0, 99 * BLOCK, 1), (2, BLOCK, 1), (2, 99 * BLOCK, 7), (9, 99 * BLOCK, 9)]
        {
            let mut items = 0..9;
            let mut done = helped(helpers, || some_with_room(&mut items, cost, |item| item)).0;
            done.sort_unstable();
            assert_eq!((done, items), (Vec::from_iter(0..taken), taken..9));
        }
    }

    #[test]
    fn tasks_are_dealt_by_their_costs_and_reach_every_worker() {
        assert_eq!(owners(&[3, 13, 10, 10, 10, 10], 2), [0, 0, 1, 1, 0, 1]);
        assert_eq!(owners(&[0, 0, 9], 3), [1, 2, 0]);
    }

    #[test]
    fn only_a_long_loop_is_shared() {
        let shared = |cost| helped(3, || (tabulate(1000, cost, drop), join(cost, || (), || ()))).1;
        assert_eq!([shared(FEWEST_BLOCKS * BLOCK - 1), shared(FEWEST_BLOCKS * BLOCK)], [0, 2]);
    }
}
