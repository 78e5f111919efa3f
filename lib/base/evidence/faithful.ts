import { minusBefore } from "./numbers";
import type { Span } from "./places";

/** A phone number or an account has this many digits, and may be grouped in any way. */
const MIN_REGROUPED_DIGITS = 7;
const COMPARISON = /[<>≤≥](?= ?\p{Sc}?\d)/gu;

const digitGroupsOf = (text: string): string[] => text.match(/\d+/g) ?? [];
const comparisonsOf = (text: string): string => text.match(COMPARISON)?.join("") ?? "";

/**
 * Phrases are found without their punctuation, which in some values carries the meaning: 1-5 mg is not 15 mg. This makes a
 * test of whether a place has the marks that matter to a value.
 */
export function faithfulTo(value: string, text: string): (span: Span) => boolean {
  const groups = digitGroupsOf(value);
  const isAddress = /^\S+@\S+$/.test(value);
  if (isAddress)
    return ({ start, end }) =>
      text.slice(start, end).replace(/\s/g, "").toLowerCase() === value.toLowerCase() &&
      !/\w[._-]$/.test(text.slice(Math.max(0, start - 2), start));
  if (groups.length === 0) return () => true;
  const mayRegroup = groups.join("").length >= MIN_REGROUPED_DIGITS;
  const startsWithNumber = /^[-–]?\p{Sc}?\d/u.test(value);
  const comparisons = comparisonsOf(value);
  return ({ start, end }) => {
    if (!mayRegroup && digitGroupsOf(text.slice(start, end)).join() !== groups.join()) return false;
    if (comparisons && !comparisonsOf(text.slice(Math.max(0, start - 2), end)).endsWith(comparisons)) return false;
    const isBullet = /\n[-–]$/.test(text.slice(Math.max(0, start - 2), start));
    return !startsWithNumber || isBullet || /^[-–]/.test(value) === (minusBefore(text, start) !== "");
  };
}
