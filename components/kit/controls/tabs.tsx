import Link from "next/link";
import type { ReactNode } from "react";

export function Tabs({
  label,
  minor,
  tabs,
}: {
  label: string;
  /** A second row, under other tabs. */
  minor?: boolean;
  tabs: { href: string; name: string; current: boolean }[];
}): ReactNode {
  return (
    <nav className={minor ? "tabs minor" : "tabs"} aria-label={label}>
      {tabs.map(({ href, name, current }) => (
        <Link key={href} href={href} prefetch={false} aria-current={current ? "page" : undefined}>
          {name}
        </Link>
      ))}
    </nav>
  );
}
