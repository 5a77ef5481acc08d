; What numba's code asks of its runtime, for one thread and 32-bit addresses.
; An allocation holds its count of references, and its data from the next multiple of 64 on.

declare ptr @malloc(i32)
declare void @free(ptr)

define ptr @NRT_MemInfo_alloc_aligned(i64 %size, i32 %alignment) {
  %fits = icmp ult i64 %size, 2147483648
  br i1 %fits, label %allocate, label %fail
allocate:
  %bytes = trunc i64 %size to i32
  %padded = add i32 %bytes, 68
  %block = call ptr @malloc(i32 %padded)
  %refused = icmp eq ptr %block, null
  br i1 %refused, label %fail, label %count
count:
  store i32 1, ptr %block
  ret ptr %block
fail:
  ret ptr null
}

define ptr @NRT_MemInfo_data_fast(ptr %block) {
  %address = ptrtoint ptr %block to i32
  %beyond = add i32 %address, 67
  %aligned = and i32 %beyond, -64
  %offset = sub i32 %aligned, %address
  %data = getelementptr i8, ptr %block, i32 %offset
  ret ptr %data
}

; An array that Python owns has no block.
define void @NRT_incref(ptr %block) {
  %borrowed = icmp eq ptr %block, null
  br i1 %borrowed, label %done, label %count
count:
  %before = load i32, ptr %block
  %after = add i32 %before, 1
  store i32 %after, ptr %block
  br label %done
done:
  ret void
}

define void @NRT_decref(ptr %block) {
  %borrowed = icmp eq ptr %block, null
  br i1 %borrowed, label %done, label %count
count:
  %before = load i32, ptr %block
  %after = sub i32 %before, 1
  store i32 %after, ptr %block
  %unused = icmp eq i32 %after, 0
  br i1 %unused, label %release, label %done
release:
  call void @free(ptr %block)
  br label %done
done:
  ret void
}

; The strides of a new shape in C order. For Fortran order it gives 0, and numba raises.
define i32 @numba_attempt_nocopy_reshape(i64 %old_axes, ptr %old_shape, ptr %old_strides,
    i64 %axes, ptr %shape, ptr %strides, i64 %item, i32 %fortran) {
start:
  %in_c_order = icmp eq i32 %fortran, 0
  br label %test
test:
  %left = phi i64 [%axes, %start], [%axis, %fill]
  %stride = phi i64 [%item, %start], [%wider, %fill]
  %more = icmp sgt i64 %left, 0
  br i1 %more, label %fill, label %done
fill:
  %axis = sub i64 %left, 1
  %stride_at = getelementptr i64, ptr %strides, i64 %axis
  store i64 %stride, ptr %stride_at
  %length_at = getelementptr i64, ptr %shape, i64 %axis
  %length = load i64, ptr %length_at
  %wider = mul i64 %stride, %length
  br label %test
done:
  %outcome = zext i1 %in_c_order to i32
  ret i32 %outcome
}

; WebAssembly has no wide multiplication, and LLVM would call a function for each random number.
define i128 @wide_product(i128 %a, i128 %b) alwaysinline {
  %x = trunc i128 %a to i64
  %y = trunc i128 %b to i64
  %x0 = and i64 %x, 4294967295
  %x1 = lshr i64 %x, 32
  %y0 = and i64 %y, 4294967295
  %y1 = lshr i64 %y, 32
  %p00 = mul i64 %x0, %y0
  %p01 = mul i64 %x0, %y1
  %p10 = mul i64 %x1, %y0
  %p11 = mul i64 %x1, %y1
  %carry0 = lshr i64 %p00, 32
  %middle = add i64 %p10, %carry0
  %middle0 = and i64 %middle, 4294967295
  %carry1 = lshr i64 %middle, 32
  %second = add i64 %p01, %middle0
  %carry2 = lshr i64 %second, 32
  %carries = add i64 %carry1, %carry2
  %of_low_words = add i64 %p11, %carries

  %a_shifted = lshr i128 %a, 64
  %b_shifted = lshr i128 %b, 64
  %a_high = trunc i128 %a_shifted to i64
  %b_high = trunc i128 %b_shifted to i64
  %cross_a = mul i64 %a_high, %y
  %cross_b = mul i64 %b_high, %x
  %cross = add i64 %cross_a, %cross_b
  %high = add i64 %of_low_words, %cross

  %low = mul i64 %x, %y
  %wide_high = zext i64 %high to i128
  %wide_low = zext i64 %low to i128
  %shifted = shl i128 %wide_high, 64
  %product = or i128 %shifted, %wide_low
  ret i128 %product
}
