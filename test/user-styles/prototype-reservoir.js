// Constructor functions and prototypes, with call and apply.
function Store(level) {
  this.level = level;
}
Store.prototype.take = function (amount) {
  const given = Math.min.apply(null, [amount, this.level]);
  this.level -= given;
  return given;
};

function Reservoir(level, capacity) {
  Store.call(this, level);
  this.capacity = capacity;
  this.floods = 0;
}
Reservoir.prototype = Object.create(Store.prototype);
Reservoir.prototype.fill = function (rain) {
  this.level += rain;
  if (this.level > this.capacity) {
    this.floods++;
    this.level = this.capacity;
  }
  return this;
};

export default {
  parameters: { release: { start: 2.5, min: 0.5, max: 6 } },
  goal: "maximize",
  simulate(p, random) {
    const lake = new Reservoir(4, 8);
    const take = lake.take.bind(lake);
    let value = 0;
    [2, 5, 4, 1].forEach(function (rain) {
      this.fill(random.exponential(rain));
      value += Math.sqrt(take(p.release));
    }, lake);
    return value - 2 * lake.floods;
  },
};
