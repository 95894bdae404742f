"""A mechanism whose whole analysis is known in closed form."""

import mechtutor as mt

R = 100
PLAIN = {"name": "Yoke", "note": "", "pin": "A", "link": "3", "slider": "H", "load": "work"}
HOSTILE = {
    "name": "</title><script>document.title='x'</script>",
    "note": '<img src=x onerror="alert(1)"> $x$ &amp;',
    "pin": "<b>Я",
    "link": "</script><i>",
    "slider": '"><u>',
    "load": "=1+1<!--",
}


def yoke(names=PLAIN):
    """A Scotch yoke at 120 rpm, pushed along +x with 500 N. Only its crank has inertia."""
    pin, link = names["pin"], names["link"]
    return mt.Mechanism(
        name=names["name"],
        note=names["note"],
        points={"O": (0, 0), pin: (R, 0), "B": (250, 0)},
        links={"frame": ["O"], "1": ["O", pin], "2": [pin], link: ["B"]},
        sliders=[
            {"name": "G", "link": "2", "on": link, "at": pin, "angle": 90},
            {"name": names["slider"], "link": link, "at": "B", "angle": 0},
        ],
        drivers=[{"link": "1", "rpm": 120}],
        masses={"1": {"inertia": 2}},
        loads=[{"name": names["load"], "link": link, "at": "B", "force": (500, 0)}],
    )
