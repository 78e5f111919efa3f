import { type Messages, NextIntlClientProvider, useLocale } from "next-intl";
import { type ComponentType, type ReactNode, Suspense, use } from "react";
import { loadAllMessages } from "./all-messages";

type Loaded<Props> = [ComponentType<Props>, Messages] | undefined;

/** As `lazyPart`, for a component whose words are not among those of the first paint. `Missing` is shown if it fails to load. */
export function wordedPart<Props extends object>(
  load: () => Promise<ComponentType<Props>>,
  Missing: ComponentType<NoInfer<Props>> = () => null,
): ComponentType<Props> {
  const loadings: Record<string, Promise<Loaded<Props>>> = {};

  function loadIn(locale: string): Promise<Loaded<Props>> {
    loadings[locale] ??= Promise.all([load(), loadAllMessages(locale)]).catch(() => undefined);
    return loadings[locale];
  }

  function Worded(props: Props): ReactNode {
    const locale = useLocale();
    const loaded = use(loadIn(locale));
    if (!loaded) return <Missing {...props} />;
    const [Part, messages] = loaded;
    return (
      <NextIntlClientProvider locale={locale} messages={messages}>
        <Part {...props} />
      </NextIntlClientProvider>
    );
  }

  return function WordedPart(props: Props): ReactNode {
    return (
      <Suspense>
        <Worded {...props} />
      </Suspense>
    );
  };
}
