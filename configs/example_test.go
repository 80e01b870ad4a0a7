package configs_test

import (
	"fmt"

	"github.com/splista/splista/configs"
)

func ExampleNames() {
	fmt.Println(configs.Names())
	// Output: [bayes-limit deblur deconvolution denoise inpaint mmse-ista online-sgd rate-sweep spectrum standard-benchmark]
}
