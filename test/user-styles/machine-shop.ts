// Object-oriented TypeScript: an abstract class, an enum, accessors, private fields and statics.
enum Health {
  Working,
  Broken,
}

abstract class Asset {
  static readonly downtimeCost = 6;
  #health = Health.Working;

  constructor(protected readonly life: number) {}

  get broken(): boolean {
    return this.#health === Health.Broken;
  }

  runFor(hours: number): void {
    if (this.life < hours) this.#health = Health.Broken;
  }

  cost(hours: number): number {
    return this.broken ? Asset.downtimeCost * (hours - this.life) : 0;
  }
}

class Lathe extends Asset {
  override cost(hours: number): number {
    return super.cost(hours) + (this.broken ? 4 : 1);
  }
}

class Press extends Asset {}

export default {
  parameters: { interval: { start: 1.2, min: 0.2, max: 4 } },
  simulate(p: { interval: number }, random: { weibull(shape: number, scale: number): number }) {
    const assets: Asset[] = [new Lathe(random.weibull(2, 2)), new Press(random.weibull(3, 1.5))];
    let cost = 0;
    for (const asset of assets) {
      asset.runFor(p.interval);
      cost += asset.cost(p.interval);
    }
    return cost / p.interval;
  },
};
