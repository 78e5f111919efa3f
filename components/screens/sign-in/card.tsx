import type { ReactNode } from "react";

/** The layout of a page with a single message or form, such as sign-in or an error. */
export function Card({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="card">
      <title>{title}</title>
      <img src="/icon.svg" alt="" width={52} height={52} />
      <h1>{title}</h1>
      {children}
    </main>
  );
}
