import { Plus } from "lucide-react";
import type { ReactNode } from "react";

/** A part of a tabbed page, with the button that adds to it. */
export function Section({
  title,
  hint,
  add,
  children,
}: {
  title: string;
  hint?: ReactNode;
  add?: [label: string, onClick: () => void];
  children?: ReactNode;
}): ReactNode {
  return (
    <section>
      <header>
        <div>
          <h2>{title}</h2>
          {hint && <p className="hint">{hint}</p>}
        </div>
        {add && (
          <button className="button" onClick={add[1]}>
            <Plus />
            {add[0]}
          </button>
        )}
      </header>
      {children}
    </section>
  );
}
