import * as icons from "lucide-react";

/** Models name icons that a later Lucide has dropped. A circle is better than no page. */
const withFallback = new Proxy({ ...icons } as Record<string | symbol, unknown>, {
  get: (known, name) => known[name] ?? (/^[A-Z]/.test(String(name)) ? icons.Circle : undefined),
});

__parlor.modules["lucide-react"] = withFallback;
