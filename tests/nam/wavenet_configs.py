"""Small networks that between them use every feature of the format."""

from tests.support.wavenet import FILMS


def array(channels=4, **changes):
    shape = {"input_size": 1, "condition_size": 1, "channels": channels, "dilations": [1, 7, 90]}
    taps = {} if "kernel_sizes" in changes else {"kernel_size": 3}
    return shape | taps | {"activation": "Tanh", "head_size": 1, "head_bias": True} | changes


def wavenet(*arrays, **more):
    return "WaveNet", {"layers": list(arrays), "head": None, "head_scale": 99} | more


def convnet(**changes):
    config = {"channels": 5, "dilations": [1, 2, 70], "batchnorm": True, "activation": "Tanh"}
    return "ConvNet", config | changes


def conditioned(by, *arrays):
    return wavenet(*arrays, condition_dsp={"architecture": by[0], "config": by[1]})


def sliceable(*allowed):
    return {
        "method": "slice_channels_uniform",
        "kwargs": {"allowed_channels": list(allowed) or None},
    }


GATINGS = ["blended", "gated", "none"]
TO_SKIP = {"active": True, "out_channels": 6, "groups": 2}
FINAL_HEAD = {"channels": 5, "out_channels": 1, "kernel_sizes": [3, 1, 2], "activation": "SiLU"}
WIDE_HEAD = {"out_channels": 3, "kernel_size": 4, "head_dilation": 33, "bias": False}

EVERYTHING = conditioned(
    wavenet(array(3, head_size=2)),
    array(
        condition_size=2,
        bottleneck=2,
        head_size=3,
        gating_mode=GATINGS,
        secondary_activation=["Hardswish", {"type": "PReLU", "negative_slopes": [0.1, 2]}, None],
        groups_input=2,
        groups_input_mixin=2,
        layer1x1={"active": True, "groups": 2},
        head1x1=TO_SKIP,
        **{
            key: {"active": True, "shift": n % 3 > 0, "groups": 1 + n % 2}
            for n, key in enumerate(FILMS)
        },
    ),
    array(3, input_size=4, condition_size=2, head=WIDE_HEAD, slimmable=sliceable(1, 3)),
)
EVERYTHING[1]["head"] = FINAL_HEAD

FEATURES = {
    "everything": EVERYTHING,
    "old gating": wavenet(array(gated=True)),
    "each gating": wavenet(array(gating_mode=GATINGS)),
    "bottleneck": wavenet(array(bottleneck=7)),
    "groups": wavenet(array(6, groups_input=3, layer1x1={"active": True, "groups": 2})),
    "no layer1x1": wavenet(array(layer1x1={"active": False}, head_size=2), array(2, input_size=4)),
    "kernels": wavenet(array(kernel_sizes=[1, 2, 15])),
    "full rings": wavenet(array(kernel_size=2, dilations=[56, 57, 63, 64, 120, 128])),
    "fast and general layers": wavenet(array(activation=["Tanh", "Softsign", "ReLU"])),
    "slope over 1": wavenet(array(activation={"type": "LeakyReLU", "negative_slope": 1.5})),
    "slope by channel": wavenet(array(2, activation={"type": "PReLU", "negative_slopes": [0, 1]})),
    "heads": wavenet(array(head=WIDE_HEAD), head=FINAL_HEAD),
    "filtered condition": conditioned(("Linear", {"receptive_field": 9, "bias": True}), array()),
    "wide condition": conditioned(convnet(out_channels=3), array(condition_size=3)),
    "films off": wavenet(array(conv_pre_film=False, conv_post_film={"active": False})),
    **{
        key: wavenet(array(gating_mode=GATINGS, head1x1=TO_SKIP, **{key: {"active": True}}))
        for key in FILMS
    },
    **{f"{n} channels": wavenet(array(n)) for n in (1, 5, 9, 10, 32, 36)},
    "convnet": convnet(),
    "convnet without batchnorm": convnet(batchnorm=False, activation="ReLU"),
    "linear": ("Linear", {"receptive_field": 200, "bias": True}),
    "one tap": ("Linear", {"receptive_field": 1, "bias": False}),
}
