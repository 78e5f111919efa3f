import { ArrowUp, Plus, Trash } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { IconButton } from "./icon-button";

interface Props<Item> {
  items: Item[];
  /** The item that the add button appends. */
  blank: Item;
  addLabel: string;
  /** Gives each row an accessible name. */
  nameOf?(index: number): string;
  /** Lets the user reorder the rows. */
  movable?: boolean;
  onChange(items: Item[]): void;
  /** Renders one row's fields. `change` merges fields into that row's item. */
  children(item: Item, change: (fields: Partial<Item>) => void): ReactNode;
}

/** An editable list in a form, with buttons to add and remove rows. */
export function Rows<Item>({ items, blank, addLabel, nameOf, movable, onChange, children }: Props<Item>): ReactNode {
  const translate = useTranslations("app");
  // Part of each row's key: uncontrolled fields must remount when rows move, or they would keep another row's text.
  const [moves, setMoves] = useState(0);
  const addButton = useRef<HTMLButtonElement>(null);
  const rows = useRef<(HTMLElement | null)[]>([]);

  /** Remounting loses the focus, so this focuses the row at index `focused`, or the add button if there is none. */
  function rearrange(next: Item[], focused: number): void {
    flushSync(() => {
      setMoves(moves + 1);
      onChange(next);
    });
    (rows.current[focused] ?? addButton.current)?.focus();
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
      <button ref={addButton} type="button" className="button add" data-repeats onClick={add}>
        <Plus />
        {addLabel}
      </button>
    </>
  );
}
