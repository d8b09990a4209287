/** Hands out ranges of a linear space, lowest first, and merges them again when they are freed. */
export class RangeAllocator {
  /** Free ranges in ascending order, as start and end pairs. */
  private readonly gaps: number[] = [];
  capacity = 0;
  used = 0;

  constructor(capacity: number) {
    this.grow(capacity);
  }

  /** Where the last range in use ends. */
  get end(): number {
    return this.gaps.at(-1) === this.capacity ? this.gaps[this.gaps.length - 2] : this.capacity;
  }

  /** The start of a new range, or -1 if no gap is large enough. */
  allocate(size: number): number {
    if (size === 0) return 0;
    const gaps = this.gaps;
    for (let index = 0; index < gaps.length; index += 2) {
      const start = gaps[index];
      if (gaps[index + 1] - start < size) continue;
      gaps[index] += size;
      if (gaps[index] === gaps[index + 1]) gaps.splice(index, 2);
      this.used += size;
      return start;
    }
    return -1;
  }

  free(start: number, size: number): void {
    if (size === 0) return;
    const gaps = this.gaps;
    const end = start + size;
    let [low, high] = [0, gaps.length / 2];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (gaps[middle * 2] < start) low = middle + 1;
      else high = middle;
    }
    const next = low * 2;
    const joinsPrevious = next > 0 && gaps[next - 1] === start;
    const joinsNext = next < gaps.length && gaps[next] === end;
    if (joinsPrevious && joinsNext) gaps.splice(next - 1, 2);
    else if (joinsPrevious) gaps[next - 1] = end;
    else if (joinsNext) gaps[next] = start;
    else gaps.splice(next, 0, start, end);
    this.used -= size;
  }

  grow(capacity: number): void {
    const added = capacity - this.capacity;
    this.used += added;
    this.free(this.capacity, added);
    this.capacity = capacity;
  }
}
