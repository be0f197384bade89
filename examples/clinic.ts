// How many nurses and doctors does an urgent-care clinic need, if at most one patient in ten may wait more than half an
// hour for treatment? Patients come by the hour, are triaged, and then take one of two paths. Times are in minutes.
// Run it with `monro trace clinic.ts` and `monro tune clinic.ts`.
import { defineModel, pooled, Simulation } from "monro";

export default defineModel({
  parameters: {
    nurses: { start: 4, min: 1, max: 8, integer: true },
    doctors: { start: 4, min: 1, max: 8, integer: true },
    patientsPerHour: [4, 7, 9, 8, 6, 5, 7, 4],
    seriousShare: 0.35,
    nurseWage: 45,
    doctorWage: 130,
  },
  labels: {
    nurses: { label: "Nurses" },
    doctors: { label: "Doctors" },
    objective: { label: "Wages", unit: "$ an hour" },
    wait: { label: "Wait for treatment", unit: "min" },
    late: { label: "Patients who wait over 30 min", unit: "%" },
    nursesBusy: { label: "Nurses' time in use", unit: "%" },
    doctorsBusy: { label: "Doctors' time in use", unit: "%" },
  },
  simulate(p, random) {
    const sim = new Simulation();
    const nurses = sim.resource(p.nurses, "nurses");
    const doctors = sim.resource(p.doctors, "doctors");
    const waits: number[] = [];

    function* patient() {
      // Drawn on arrival, so that each patient has the same needs whatever the staffing.
      const isSerious = random.bernoulli(p.seriousShare);
      const triage = random.triangular(2, 4, 9);
      const treatment = random.lognormal(isSerious ? 3.2 : 2.5, 0.4);

      const arrived = sim.now;
      yield* nurses.acquire();
      const firstWait = sim.now - arrived;
      yield* sim.wait(triage);
      nurses.release();

      // A nurse treats a minor case, but only when nobody is waiting for triage.
      const carer = isSerious ? doctors : nurses;
      const triaged = sim.now;
      yield* carer.acquire({ priority: 1 });
      const wait = firstWait + (sim.now - triaged);
      waits.push(wait);
      sim.record("wait", wait);
      yield* sim.wait(treatment);
      carer.release();
    }

    const rates = p.patientsPerHour.map((rate) => rate / 60);
    const door = sim.arrivals(random.stream("arrivals"), { rates, period: 60 }, patient);
    sim.run(60 * rates.length);
    // The door closes, and those inside are still treated.
    door.interrupt();
    sim.run();
    const late = waits.map((wait) => (wait > 30 ? 1 : 0));
    return {
      wait: pooled(waits),
      late: pooled(late),
      nursesBusy: nurses.utilisation,
      doctorsBusy: doctors.utilisation,
    };
  },
  objective: (_mean, p) => p.nurses * p.nurseWage + p.doctors * p.doctorWage,
  constraints: (mean) => ({ longWaits: mean.late - 0.1 }),
});
