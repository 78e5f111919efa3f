export interface ShownFile {
  id: string;
  name: string;
  mediaType?: string;
  size?: number;
}

export function sizeText(size: number, locale: string): string {
  const [value, unit] = size < 1e6 ? [Math.max(0.1, size / 1e3), "kilobyte"] : [size / 1e6, "megabyte"];
  return new Intl.NumberFormat(locale, { style: "unit", unit, maximumFractionDigits: value < 10 ? 1 : 0 }).format(
    value,
  );
}
