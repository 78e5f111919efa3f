import type { ReactNode } from "react";

/** A page with one thing to say or ask. */
export function Card({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="card">
      <img src="/icon.svg" alt="" width={52} height={52} />
      <h1>{title}</h1>
      {children}
    </main>
  );
}
