import { ArrowUp, Plus, Trash } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { IconButton } from "./icon-button";

interface Props<Item> {
  items: Item[];
  blank: Item;
  addLabel: string;
  nameOf?(index: number): string;
  /** Their order can be changed. */
  movable?: boolean;
  onChange(items: Item[]): void;
  children(item: Item, change: (fields: Partial<Item>) => void): ReactNode;
}

/** A list of like entries in a form, to add to and take from. */
export function Rows<Item>({ items, blank, addLabel, nameOf, movable, onChange, children }: Props<Item>): ReactNode {
  const translate = useTranslations("app");
  // Fields that hold their own text must start afresh when the rows move.
  const [moves, setMoves] = useState(0);
  const adder = useRef<HTMLButtonElement>(null);
  const rows = useRef<(HTMLElement | null)[]>([]);

  /** Starting afresh drops the focus, so it is given to the row at `focused`. */
  function rearrange(next: Item[], focused: number): void {
    flushSync(() => {
      setMoves(moves + 1);
      onChange(next);
    });
    (rows.current[focused] ?? adder.current)?.focus();
  }

  function add(): void {
    flushSync(() => onChange([...items, blank]));
    rows.current[items.length]?.querySelector<HTMLElement>("input, select, textarea")?.focus();
  }

  return (
    <>
      {items.map((item, index) => (
        <div
          key={`${moves} ${index}`}
          ref={(row) => void (rows.current[index] = row)}
          className="entry"
          tabIndex={-1}
          role={nameOf && "group"}
          aria-label={nameOf?.(index)}
        >
          <div>{children(item, (fields) => onChange(items.with(index, { ...item, ...fields })))}</div>
          <span>
            <IconButton
              icon={Trash}
              label={translate("remove")}
              onClick={() => rearrange(items.toSpliced(index, 1), index)}
            />
            {movable && index > 0 && (
              <IconButton
                icon={ArrowUp}
                label={translate("moveUp")}
                onClick={() => rearrange(items.toSpliced(index, 1).toSpliced(index - 1, 0, item), index - 1)}
              />
            )}
          </span>
        </div>
      ))}
      <button ref={adder} type="button" className="button add" onClick={add}>
        <Plus />
        {addLabel}
      </button>
    </>
  );
}
