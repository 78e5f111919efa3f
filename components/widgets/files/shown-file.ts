/** As much of a stored file as a chip or a dialog needs. */
export interface ShownFile {
  id: string;
  name: string;
  mediaType?: string;
  /** In bytes. */
  size?: number;
}

export function sizeText(size: number, locale: string): string {
  const isSmall = size < 1e6;
  const value = isSmall ? Math.max(0.1, size / 1e3) : size / 1e6;
  const unit = isSmall ? "kilobyte" : "megabyte";
  return new Intl.NumberFormat(locale, { style: "unit", unit, maximumFractionDigits: value < 10 ? 1 : 0 }).format(
    value,
  );
}
