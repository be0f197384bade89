// What a model might import: a function, a class, and a container in the manner of older packages.

export const triple = (x) => 3 * x;

export class Tariff {
  constructor(rate) {
    this.rate = rate;
  }

  bill(units) {
    return triple(units * this.rate);
  }
}

function ascending(a, b) {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function HeapOfOldStyle(compare) {
  if (!(this instanceof HeapOfOldStyle)) return new HeapOfOldStyle(compare);
  this.items = [];
  this.compare = compare || ascending;
}

HeapOfOldStyle.prototype = {
  length: 0,
  push: function (item) {
    var position = this.length++;
    while (position > 0 && this.compare(item, this.items[position - 1]) > 0) {
      this.items[position] = this.items[--position];
    }
    this.items[position] = item;
  },
  pop: function () {
    return this.items.splice(--this.length, 1)[0];
  },
};
