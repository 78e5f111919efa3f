/** A count for a message, such as 10,000. `toLocaleString` would make every start wait 15 ms for its locale data. */
export const figure = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");
