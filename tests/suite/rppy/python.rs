//! Python text, in surroundings that a case cannot set up.

use crate::support::Sandbox;

#[test]
fn local_time_knows_its_zone_and_both_changes_of_the_clock() {
    let source = r#""""
import time
from datetime import datetime
print(time.strftime('%H %Z %z', time.localtime(1625140800)), time.localtime(0).tm_isdst)
print(time.mktime((2021, 3, 28, 2, 30, 0, 0, 0, -1)), datetime(2021, 3, 28, 2, 30).timestamp())
again = datetime.fromtimestamp(1635643800)
print(repr(again), again.timestamp())
"""
exec"#;
    let sandbox = Sandbox::default();
    sandbox.write("clock.rpp", source);
    sandbox.shell("TZ=CET-1CEST,M3.5.0,M10.5.0/3 rppc run --interp clock.rpp").assert_prints(
        "14 CEST +0200 0\n\
         1616895000.0 1616895000.0\n\
         datetime.datetime(2021, 10, 31, 2, 30, fold=1) 1635643800.0\n",
    );
}
