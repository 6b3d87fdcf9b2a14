/** Orders one key's rows by time for a question, and leaves the table as it is. */

/** Up to this many rows, an insertion sort is the quicker. */
const FEW_ROWS = 48;

export class TimeOrder {
  private times = new Float64Array(FEW_ROWS);
  private places = new Int32Array(FEW_ROWS);

  /** The array to put the rows' times in. */
  roomFor(count: number): Float64Array {
    if (count > this.times.length) {
      this.times = new Float64Array(count * 2);
      this.places = new Int32Array(count * 2);
    }
    return this.times;
  }

  /** The places of the first `count` times, the earliest first. Ties keep their order. */
  sort(count: number): Int32Array {
    const { times, places } = this;
    let isOrdered = true;
    for (let place = 0; place < count; place++) {
      places[place] = place;
      if (place > 0 && times[place] < times[place - 1]) isOrdered = false;
    }
    if (isOrdered) return places;
    if (count > FEW_ROWS) {
      return places.subarray(0, count).sort((one, other) =>
        times[one] - times[other] || one - other
      );
    }
    for (let place = 1; place < count; place++) {
      let at = place;
      for (; at > 0 && times[places[at - 1]] > times[place]; at--) places[at] = places[at - 1];
      places[at] = place;
    }
    return places;
  }
}
