import type { Table } from "../table/table.ts";

const JOB_ID = /^job ?id( ?raw)?$/;
/** Slurm's accounting lists a job, such as 9000 or 9000_3, and then its steps: 9000.batch, 9000.extern, 9000.0. */
const STEP = /^(\d[\d_+]*)\.(\d+|[a-z]+\+?)$/;

/** Leaves out the rows that are steps of a job in the log, since they run on the servers that the job holds. */
export class JobSteps {
  private readonly table: Table;
  private readonly index: number;
  private readonly holdsJobs: boolean;
  private skipped = 0;

  constructor(table: Table) {
    this.table = table;
    this.index = table.columns.findIndex(({ words }) => JOB_ID.test(words));
    // A log of steps alone, or of ids such as 17.0, has no jobs for them to be part of.
    this.holdsJobs = table.columns[this.index]?.sample.some((cell) => /^\d[\d_+]*$/.test(cell)) ?? false;
  }

  readonly isStep = (cells: readonly string[]): boolean => {
    const isStep = this.holdsJobs && STEP.test(cells[this.index] ?? "");
    if (isStep) this.skipped++;
    return isStep;
  };

  /** Records what was left out. */
  report(): void {
    const readAs = `${this.skipped} rows are steps of a job, such as 9000.batch, and were left out`;
    if (this.skipped > 0) this.table.use("job", this.table.columns[this.index]!, readAs);
  }
}
