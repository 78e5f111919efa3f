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
  /** Called on mounting. Returns what was typed after the slash while the picker's code was loading. */
  takeTyped(): string;
  /** Called if the picker closes with no template chosen, with the text typed after the slash. */
  onText(text: string): void;
  /** Called with the rendered template, to send at once or to insert into the composer. */
  onFilled(filled: Filled, how: "send" | "insert"): void;
}

export default function TemplatePicker({ takeTyped, onText, onFilled, onClose }: Props): ReactNode {
  const translate = useTranslations("templates");
  const library = useApi("GET /v1/templates");
  const [query, setQuery] = useState(takeTyped);
  const [chosen, setChosen] = useState<Document<Template>>();

  const [typed, setTyped] = useState(false);

  const words = query.toLowerCase().split(/\s+/);
  const hasAllWords = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
  const matches = (library.value?.items ?? [])
    .filter(({ name, description }) => hasAllWords(`${name} ${description}`))
    .sort((first, second) => Number(hasAllWords(second.name)) - Number(hasAllWords(first.name)));
  const hasNoMatch = library.value !== undefined && matches.length === 0;

  function leave(): void {
    if (!chosen) onText(query);
    onClose();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (isComposing(event)) return;
    const submitsAsText = event.key === "Enter" && hasNoMatch;
    if (event.key === "Escape" || submitsAsText) {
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
            {translate(hasNoMatch ? "noMatch" : "escape")}{" "}
            <Link href="/library" prefetch={false} onClick={onClose}>
              {translate("manage")}
            </Link>
          </p>
        </Combobox.Root>
      )}
    </Dialog>
  );
}
