import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { readStored, writeStored } from "@/components/kit/browser/stored";
import { useHydrated } from "@/components/kit/browser/use-hydrated";
import { CheckField } from "@/components/kit/controls/inputs";
import { READS_ALOUD } from "@/components/widgets/voice/stored-names";
import { applyLanguage, languages } from "./language";
import { applyTheme, type Theme, themes } from "./theme";

const shortcuts = [
  ["sendKey", "Enter"],
  ["lineKey", "Shift Enter"],
  ["stopKey", "Esc"],
  ["focusKey", "Shift Esc"],
  ["templateKey", "/"],
  ["mentionKey", "@"],
  ["editKey", "↑"],
  ["searchKey", "Ctrl/⌘ K"],
  ["newKey", "Ctrl/⌘ Shift O"],
] as const;

function ReadAloudSetting(): ReactNode {
  const translate = useTranslations("voice");
  const isHydrated = useHydrated();
  const [chosen, setChosen] = useState<boolean>();

  function change(on: boolean): void {
    writeStored(READS_ALOUD, on ? "yes" : "");
    setChosen(on);
  }

  return (
    <section>
      <h2>{translate("title")}</h2>
      <CheckField
        label={translate("always")}
        hint={translate("alwaysHint")}
        value={chosen ?? (isHydrated && readStored(READS_ALOUD) !== "")}
        onChange={change}
      />
    </section>
  );
}

export function GeneralTab({ theme, language }: { theme: Theme; language: string }): ReactNode {
  const translate = useTranslations("settings");
  return (
    <>
      <section>
        <header>
          <h2 id="appearance">{translate("appearance")}</h2>
          <div className="segments" role="radiogroup" aria-labelledby="appearance">
            {themes.map((choice) => (
              <label key={choice}>
                <input
                  type="radio"
                  name="theme"
                  defaultChecked={choice === theme}
                  onChange={() => applyTheme(choice)}
                />
                {translate(choice)}
              </label>
            ))}
          </div>
        </header>
      </section>
      <section>
        <header>
          <h2 id="language">{translate("language")}</h2>
          <select
            className="input language"
            aria-labelledby="language"
            defaultValue={language}
            onChange={({ target }) => applyLanguage(target.value)}
          >
            <option value="">{translate("browserLanguage")}</option>
            {Object.entries(languages).map(([code, name]) => (
              <option key={code} value={code}>
                {name}
              </option>
            ))}
          </select>
        </header>
      </section>
      <ReadAloudSetting />
      <section>
        <h2>{translate("shortcuts")}</h2>
        <dl className="shortcuts">
          {shortcuts.map(([name, keys]) => (
            <div key={name}>
              <dt>{translate(name)}</dt>
              <dd>
                {keys.split(" ").map((key) => (
                  <kbd key={key}>{key}</kbd>
                ))}
              </dd>
            </div>
          ))}
        </dl>
      </section>
    </>
  );
}
