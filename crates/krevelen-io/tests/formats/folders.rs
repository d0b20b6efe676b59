//! One writer to a folder.

use krevelen_io::{FolderLock, Staged};

#[test]
fn a_folder_has_one_sole_writer_or_several_that_share() {
    let desk = tempfile::tempdir().unwrap();
    let folder = desk.path().join("new/results");
    let alone = FolderLock::alone(&folder).unwrap();
    assert!(FolderLock::alone(&folder).unwrap_err().cause.contains("another run"));
    assert!(FolderLock::shared(&folder).is_err());
    drop(alone);
    assert!(!cfg!(unix) || !desk.path().join("new").exists(), "nothing was written");

    let (first, second) = (FolderLock::shared(&folder).unwrap(), FolderLock::shared(&folder).unwrap());
    drop(first);
    assert!(FolderLock::alone(&folder).is_err());
    drop(second);
    assert!(FolderLock::alone(&folder).is_ok());
}

#[test]
fn only_what_a_dead_run_has_left_is_cleared_away() {
    let desk = tempfile::tempdir().unwrap();
    let path = |name: &str| desk.path().join(name);
    for name in [".krevelen.lock", ".krevelen-dead.part", "download.part"] {
        std::fs::write(path(name), "").unwrap();
    }
    let mut living = Staged::default();
    living.add(&path("table.csv"), |out| out.write_all(b"kept")).unwrap();
    drop(FolderLock::alone(desk.path()).unwrap());
    living.commit().unwrap();
    assert_eq!(
        [".krevelen-dead.part", "download.part", "table.csv"].map(|name| path(name).exists()),
        [false, true, true]
    );
}

#[test]
fn files_that_are_committed_together_are_not_mixed() {
    let desk = tempfile::tempdir().unwrap();
    let paths: Vec<_> = (0..20).map(|at| desk.path().join(at.to_string())).collect();
    for _ in 0..20 {
        let ready = std::sync::Barrier::new(2);
        let write = |content: &str| {
            let mut staged = Staged::default();
            paths.iter().for_each(|path| staged.add(path, |out| out.write_all(content.as_bytes())).unwrap());
            ready.wait();
            staged.commit().unwrap();
        };
        std::thread::scope(|scope| {
            scope.spawn(|| write("one"));
            write("two");
        });
        let contents: Vec<_> = paths.iter().map(|path| std::fs::read(path).unwrap()).collect();
        assert!(contents.iter().all(|content| *content == contents[0]));
    }
}
