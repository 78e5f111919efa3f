import { Combobox } from "@base-ui/react/combobox";
import Link from "next/link";
import { useTranslations } from "next-intl";
import { type KeyboardEvent, type ReactNode, useState } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { isComposing } from "@/components/kit/browser/is-composing";
import { Dialog } from "@/components/kit/controls/dialog";
import { Loaded } from "@/components/kit/controls/loaded";
import type { Closable } from "@/components/kit/state/shell-context";
import type { Document } from "@/lib/content/library/documents";
import type { Template } from "@/lib/conversations/templates/template";
import { type Filled, TemplateFill } from "./template-fill";
import "./templates.css";

interface Props extends Closable {
  /** Takes what was typed after the slash while this was on its way. */
  takeTyped(): string;
  /** The slash was meant as text, and this followed it. */
  onText(text: string): void;
  onFilled(filled: Filled, how: "send" | "insert"): void;
}

export default function TemplatePicker({ takeTyped, onText, onFilled, onClose }: Props): ReactNode {
  const translate = useTranslations("templates");
  const library = useApi("GET /v1/templates");
  const [query, setQuery] = useState(takeTyped);
  const [chosen, setChosen] = useState<Document<Template>>();

  const [typed, setTyped] = useState(false);

  const words = query.toLowerCase().split(/\s+/);
  const holds = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
  const matches = (library.value?.items ?? [])
    .filter(({ name, description }) => holds(`${name} ${description}`))
    .sort((first, second) => +holds(second.name) - +holds(first.name));

  function leave(): void {
    if (!chosen) onText(query);
    onClose();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (isComposing(event)) return;
    if (event.key === "Escape" || (event.key === "Enter" && library.value && matches.length === 0)) {
      event.preventDefault();
      leave();
    }
  }

  return (
    <Dialog title={chosen?.name ?? translate("title")} wide unsaved={chosen && typed} onClose={leave}>
      {chosen ? (
        <TemplateFill
          template={chosen}
          onTyped={() => setTyped(true)}
          onBack={() => setChosen(undefined)}
          onFilled={(filled, how) => {
            onFilled(filled, how);
            onClose();
          }}
        />
      ) : (
        <Combobox.Root<Document<Template>>
          inline
          open
          autoHighlight={"always" as never}
          items={matches}
          filter={null}
          onValueChange={(template) => setChosen(template ?? undefined)}
          inputValue={query}
          onInputValueChange={(text, { reason }) => reason === "input-change" && setQuery(text)}
        >
          <Combobox.Input
            className="input"
            autoFocus
            aria-label={translate("search")}
            placeholder={translate("search")}
            onKeyDown={onKeyDown}
          />
          <Loaded resource={library}>
            {() => (
              <Combobox.List className="template-list" aria-label={translate("title")}>
                {(template: Document<Template>) => (
                  <Combobox.Item key={template.id} value={template} className="option">
                    <span>{template.name}</span>
                    <span className="hint truncated">{template.description}</span>
                  </Combobox.Item>
                )}
              </Combobox.List>
            )}
          </Loaded>
          <p className="hint">
            {translate(library.value && matches.length === 0 ? "noMatch" : "escape")}{" "}
            <Link href="/library" prefetch={false} onClick={onClose}>
              {translate("manage")}
            </Link>
          </p>
        </Combobox.Root>
      )}
    </Dialog>
  );
}
