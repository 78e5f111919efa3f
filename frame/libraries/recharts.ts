import * as Recharts from "recharts";

__parlor.modules.recharts = Recharts;
Object.assign(globalThis, { Recharts });
