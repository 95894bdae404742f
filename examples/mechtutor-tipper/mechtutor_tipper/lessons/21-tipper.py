from mechtutor.exercises import Mistake, Number, exercise


@exercise
def square() -> Number:
    added = Mistake("sides added", 2800, "That is the length at 180°.")
    return Number(2000, "mm", mistakes=[added], hints=["What is cos 90°?"])
