import type { LucideIcon } from "lucide-react";
import { type ReactNode, useId } from "react";

interface Props {
  icon: LucideIcon;
  title: string;
  hint: string;
  children: ReactNode;
}

/** One of the first run's cards. */
export function Choice({ icon: Icon, title, hint, children }: Props): ReactNode {
  const id = useId();
  return (
    <section className="choice" aria-labelledby={id}>
      <header>
        <Icon />
        <h2 id={id}>{title}</h2>
        <p className="hint">{hint}</p>
      </header>
      {children}
    </section>
  );
}
