//! The accounts of work, memory and stack.

use lf_core::{Cancel, Limit, Limits, Meter, Metered};

fn meter(work: u64, memory: usize) -> Meter {
    let mut limits = Limits::default();
    (limits.work, limits.memory) = (work, memory);
    Meter::new(limits)
}

#[test]
fn a_task_draws_on_the_reserve_only_beyond_its_share() {
    let mut meter = meter(100_000, 0);
    let share = 4096 + 256 * 10;
    meter.begin(10);
    meter.charge(share + 70_000).unwrap();
    assert_eq!((meter.work(), meter.overdraft(), meter.reserve()), (share + 70_000, 70_000, 30_000));
    meter.begin(10);
    assert_eq!((meter.work(), meter.budget()), (0, share + 30_000));
    assert_eq!(meter.charge(share + 30_000), Ok(()));
    assert_eq!(meter.charge(1), Err(Limit::Work));
}

#[test]
fn memory_adds_up_and_running_out_costs_most_of_the_reserve() {
    let mut meter = meter(1000, 100);
    assert_eq!((meter.allocate(60), meter.allocate(40)), (Ok(()), Ok(())));
    assert_eq!(meter.allocate(1), Err(Limit::Memory));
    assert_eq!(meter.reserve(), 250);
    assert_eq!(meter.hold(100), Ok(()));
}

#[test]
fn the_stack_is_charged_while_it_is_in_use() {
    fn descend(meter: &mut Meter, levels: u32) -> Result<(), Limit> {
        let frame = std::hint::black_box([0u8; 1024]);
        let result = if levels == 0 { Ok(()) } else { meter.deeper(|meter| descend(meter, levels - 1)) };
        std::hint::black_box(&frame);
        result
    }
    let memory = 40 << 20;
    let mut meter = meter(u64::MAX, memory);
    assert_eq!(descend(&mut meter, 4000), Ok(()));
    assert_eq!(meter.hold(memory), Ok(()));
    assert_eq!(descend(&mut meter, 100_000), Err(Limit::Memory));
    assert_eq!(meter.hold(memory), Ok(()));
}

#[test]
fn a_flag_is_raised_with_its_parent_but_not_with_its_child() {
    let parent = Cancel::new();
    let child = parent.child();
    child.raise();
    assert!(child.is_raised() && !parent.is_raised());
    child.lower();
    assert!(!child.is_raised());
    parent.raise();
    assert!(child.is_raised());
}

#[test]
fn a_running_task_notices_the_flag() {
    let mut meter = Meter::default();
    meter.charge(1).unwrap();
    meter.limits().cancel.raise();
    assert_eq!((0..100_000).try_for_each(|_| meter.charge(1)), Err(Limit::Cancelled));
}

#[test]
fn a_limit_names_itself() {
    assert_eq!(Limit::Memory.to_string(), "the memory limit was reached");
}
