import { z } from "zod";
import { askService } from "../ask-service";
import { argumentsSchema, type OnlineTool } from "../tool";

const places = z.object({
  results: z
    .array(
      z.object({
        name: z.string(),
        latitude: z.number(),
        longitude: z.number(),
        country: z.string().optional(),
        country_code: z.string().optional(),
        admin1: z.string().optional(),
      }),
    )
    .default([]),
});

const figure = z.number().nullable();
const forecast = z.object({
  timezone: z.string(),
  current: z.object({
    time: z.string(),
    temperature_2m: figure,
    relative_humidity_2m: figure,
    wind_speed_10m: figure,
    weather_code: figure,
  }),
  daily: z.object({
    time: z.array(z.string()),
    weather_code: z.array(figure),
    temperature_2m_min: z.array(figure),
    temperature_2m_max: z.array(figure),
    precipitation_sum: z.array(figure),
  }),
});

/** WMO weather codes. Each entry has the highest code that its description covers. */
const SKIES: [number, string][] = [
  [0, "clear"],
  [1, "mainly clear"],
  [2, "partly cloudy"],
  [3, "overcast"],
  [48, "fog"],
  [55, "drizzle"],
  [57, "freezing drizzle"],
  [63, "rain"],
  [65, "heavy rain"],
  [67, "freezing rain"],
  [77, "snow"],
  [82, "rain showers"],
  [86, "snow showers"],
  [95, "thunderstorm"],
  [99, "thunderstorm with hail"],
];

const skyOf = (code: number | null | undefined): string | undefined =>
  SKIES.find(([highest]) => (code ?? Infinity) <= highest)?.[1];

const fieldsOf = ({ shape }: z.ZodObject): string => Object.keys(shape).slice(1).join(",");

export const weather: OnlineTool<{ place: string; days?: number }> = {
  name: "weather",
  description: "Gives the weather now and the forecast for a town, from Open-Meteo.",
  parameters: argumentsSchema(
    {
      place: { type: "string", minLength: 1, maxLength: 200, description: 'Such as "Paris" or "Paris, Texas".' },
      days: { type: "integer", minimum: 1, maximum: 16, description: "Days of forecast, 3 if left out." },
    },
    "place",
  ),
  approval: "always",
  urls: { baseUrl: "https://api.open-meteo.com", geocodingUrl: "https://geocoding-api.open-meteo.com" },
  async call({ place, days = 3 }, { urls, signal }) {
    const [name = "", region] = place.split(/[,，]/).map((part) => part.trim());
    const query = { name, count: 20, language: /\p{Script=Han}/u.test(name) ? "zh" : "en" };
    const { results } = await askService({ url: `${urls.geocodingUrl}/v1/search`, query, answer: places, signal });
    const labelOf = (found: (typeof results)[number]): string =>
      [found.name, found.admin1, found.country].filter(Boolean).join(", ");
    const found = results.find(
      ({ admin1, country, country_code }) =>
        !region || [admin1, country, country_code].some((part) => part?.toLowerCase() === region.toLowerCase()),
    );
    if (!found) {
      const others = results.length > 0 ? ` There are: ${results.slice(0, 8).map(labelOf).join("; ")}.` : "";
      throw new Error(`No place "${place}" was found.${others}`);
    }
    const { timezone, current, daily } = await askService({
      url: `${urls.baseUrl}/v1/forecast`,
      query: {
        latitude: found.latitude,
        longitude: found.longitude,
        current: fieldsOf(forecast.shape.current),
        daily: fieldsOf(forecast.shape.daily),
        forecast_days: days,
        timezone: "auto",
      },
      answer: forecast,
      signal,
    });
    const result = {
      place: labelOf(found),
      timeZone: timezone,
      now: {
        time: current.time,
        sky: skyOf(current.weather_code),
        celsius: current.temperature_2m,
        humidityPercent: current.relative_humidity_2m,
        windKmh: current.wind_speed_10m,
      },
      days: daily.time.map((date, index) => ({
        date,
        sky: skyOf(daily.weather_code[index]),
        minCelsius: daily.temperature_2m_min[index],
        maxCelsius: daily.temperature_2m_max[index],
        precipitationMm: daily.precipitation_sum[index],
      })),
      source: "Open-Meteo.com",
    };
    return { result };
  },
};
