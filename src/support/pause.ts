/** The pause after so many failures in a row: `first` after one, and twice as long after each further one, up to `longest`. */
export const growingPause = (failures: number, first: number, longest: number): number =>
  Math.min(first * 2 ** (failures - 1), longest)
