def stand(state):
    return [0.0] * len(state.defenders)
