import type { Progress } from "@monro/studies";

export interface ProgressBar {
  readonly update: (progress: Progress) => void;
  readonly clear: () => void;
}

/** A quick run shows none. In milliseconds. */
const FIRST_SHOWN = 400;

/** A bar on standard error, if that is a terminal. */
export function openProgressBar(): ProgressBar {
  let latest: Progress = { work: 0, budget: 0 };
  let bar: import("cli-progress").SingleBar | undefined;
  let cleared = false;

  const draw = async () => {
    if (latest.budget === 0) return;
    const { default: library } = await import("cli-progress");
    if (cleared) return;
    if (bar === undefined) {
      bar = new library.SingleBar(
        {
          format: "{bar} {value} of at most {total} calls, {duration_formatted}",
          formatValue: (value) => value.toLocaleString("en-US"),
          barsize: 30,
          clearOnComplete: true,
          // Left alone, it would turn line wrapping off, and a killed run would leave it so.
          linewrap: true,
        },
        library.Presets.shades_classic,
      );
      bar.start(latest.budget, latest.work);
    }
    bar.setTotal(latest.budget);
    bar.update(latest.work);
  };
  const timer = process.stderr.isTTY ? setInterval(draw, FIRST_SHOWN) : undefined;

  return {
    update(progress) {
      latest = progress;
    },
    clear() {
      cleared = true;
      clearInterval(timer);
      bar?.stop();
    },
  };
}
