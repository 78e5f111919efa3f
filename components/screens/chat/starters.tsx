import { Code, FileText, GraduationCap, Lightbulb, PenLine, X } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, type RefObject, useState } from "react";
import { readStored, writeStored } from "@/components/kit/browser/stored";
import { useHydrated } from "@/components/kit/browser/use-hydrated";
import { IconButton } from "@/components/kit/controls/icon-button";
import { useShell } from "@/components/kit/state/shell-context";
import { useRecentChats } from "@/components/kit/state/shell-data";
import { pickImport } from "@/components/widgets/conversations/pick-import";
import type { ComposerHandle } from "./composer/composer";

const starters = [
  ["write", PenLine],
  ["explain", GraduationCap],
  ["ideas", Lightbulb],
  ["code", Code],
  ["summarize", FileText],
] as const;

/** With this many chats, somebody is no newcomer, or has imported already. */
const SETTLED_IN_CHATS = 10;

/** Ways to begin, under the composer of a new chat. Each writes the start of a message, and sends nothing. */
export function Starters({ composer }: { composer: RefObject<ComposerHandle | null> }): ReactNode {
  const translate = useTranslations("home");

  function start(name: (typeof starters)[number][0]): void {
    composer.current?.begin(translate(`starts.${name}`));
    if (name === "summarize") composer.current?.attach();
  }

  return (
    <div className="starters">
      <ul aria-label={translate("starters")}>
        {starters.map(([name, Icon]) => (
          <li key={name}>
            <button className="button" onClick={() => start(name)}>
              <Icon />
              {translate(`labels.${name}`)}
            </button>
          </li>
        ))}
      </ul>
      <ImportOffer />
    </div>
  );
}

/** Stays until it is taken up or dismissed. */
function ImportOffer(): ReactNode {
  const translate = useTranslations("home");
  const { userId, show } = useShell();
  const isHydrated = useHydrated();
  const { value: chats = [] } = useRecentChats();
  const [isDone, setIsDone] = useState(false);
  const key = `import-offered:${userId}`;
  if (!isHydrated || isDone || chats.length >= SETTLED_IN_CHATS || readStored(key)) return null;

  function finish(): void {
    writeStored(key, "yes");
    setIsDone(true);
  }

  return (
    <div className="import-offer">
      <span>{translate("importOffer")}</span>
      <button className="button" onClick={() => pickImport(show, finish)}>
        {translate("import")}
      </button>
      <IconButton icon={X} label={translate("noThanks")} onClick={finish} />
    </div>
  );
}
