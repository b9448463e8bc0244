"""A booth without its window, fed with frames that were tracked once."""

import time
from dataclasses import replace

from analysis.hull import NoHull
from app.booth.flow import Flow, Step
from app.booth.records import Figures, Grade, Plan
from app.pipeline.frames import FrameSet
from app.pipeline.pipeline import FrameResult

QUICK = Plan("Open day", seconds=0.5, countdown_s=0.1)
NOBODY = FrameResult(FrameSet(0, 0.0, []), NoHull.NOBODY, None, None, [], {})


class Day:
    def __init__(self, store, stage, plan):
        self.failures, (self.feed, self.processed_frames), self.frame = [], stage, 0
        self.flow = Flow(
            store, store.save_event(plan), self.feed, lambda warnings: None, self.failures.append
        )

    def run_to(self, step, present=True):
        for _ in range(5000):
            if self.flow.status.step is step:
                return self.flow.status
            processed, self.frame = (
                self.processed_frames[self.frame % len(self.processed_frames)],
                self.frame + 1,
            )
            self.flow.watch(processed if present else replace(processed, frame_result=NOBODY))
            time.sleep(0.005 * (self.flow.status.step is Step.JUDGING))
        raise AssertionError((self.flow.status, self.failures))


def kept(store, event, name):
    visit = store.begin(event, store.next_number(event), name, "asked")
    (visit.folder / "videos").mkdir(parents=True)
    store.keep(visit, Grade.GOOD, Figures(height_m=1.5))
    return visit
